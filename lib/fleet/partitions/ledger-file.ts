import { existsSync, readFileSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";
import { UserError } from "../../user-error";
import type { Ledger } from "./ledger";

export const DEFAULT_LEDGER = "partitions.json";
const FORMAT = "netbox-vsphere-partitions";
const VERSION = 1;

const stackName = z.string().regex(/^[\w-]+$/);
const ledgerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, "is newer than this release reads. Upgrade cdktf-netbox-vsphere"),
  fleet: z.string().optional(),
  stacks: z.record(stackName, z.array(z.int())),
  moving: z.record(z.string().regex(/^\d+$/), stackName),
});

export function readLedger(file: string): Ledger {
  if (!existsSync(file)) {
    throw new UserError(
      `${file} is missing. It records which stack holds each VM, and belongs in git.\n` +
        "  For a fleet that was never applied:  netbox-vsphere partitions init\n" +
        "  To split a fleet that is applied:    netbox-vsphere partitions init --applied cdktf.out/stacks/NAME",
    );
  }
  const parsed = ledgerSchema.safeParse(parseJson(file));
  if (!parsed.success) {
    const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
    throw new UserError(`${file} is no ledger of partitions (${problems.join("; ")}). Restore it from git.`);
  }
  const { fleet, stacks, moving } = parsed.data;
  const seen = new Set<number>();
  for (const id of Object.values(stacks).flat()) {
    if (seen.has(id)) throw new UserError(`${file} lists VM ${id} twice. Keep it under the stack whose state has it.`);
    seen.add(id);
  }
  return { fleet, stacks, moving };
}

function parseJson(file: string): unknown {
  const bytes = readFileSync(file);
  try {
    return JSON.parse(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes));
  } catch (error) {
    throw new UserError(
      `${file} is not JSON (${(error as Error).message}). After a merge, keep the ids of both sides.`,
    );
  }
}

/** Sorted, with a line for each VM, so that it merges well. */
export function writeLedger(file: string, { fleet, stacks, moving }: Ledger): void {
  const sorted = Object.keys(stacks)
    .sort()
    .map((name) => [name, stacks[name]?.toSorted((a, b) => a - b)] as const);
  const ledger = { format: FORMAT, version: VERSION, fleet, stacks: Object.fromEntries(sorted), moving };
  const text = `${JSON.stringify(ledger, null, 2)}\n`;
  if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileAtomic.sync(file, text);
}
