import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { UserDataMode } from "../lib";
import { run } from "../rig/run";
import { measureNode, type Usage } from "./measure";

export const BASELINES = join(__dirname, "baselines");

/** One figure of ours beside the one that it is held against. Less is better in both. */
export interface Comparison {
  readonly work: string;
  readonly unit: string;
  readonly theirs: number;
  readonly ours: number;
  /** The least `theirs / ours` that meets the target. */
  readonly target?: number;
}

/** Writes an inventory of this many VMs into the folder, and gives its path. */
export async function writeFleet(folder: string, count: number): Promise<string> {
  const file = join(folder, `fleet-${count}.json`);
  await writeFile(file, await run(process.execPath, [join(BASELINES, "fleet.js"), String(count)]));
  return file;
}

export function synthesize(inventory: string, outdir: string, userData: UserDataMode, ledger?: string): Promise<Usage> {
  return measureNode(join(__dirname, "app.cjs"), [inventory, outdir, userData, ...(ledger ? [ledger] : [])]);
}
