import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { writeLedger } from "../lib/fleet/partitions/ledger-file";
import type { PlanReview } from "../lib/review";
import { run } from "../rig/run";
import { Workspace } from "../rig/tofu";
import { startVcenter, type Vcenter } from "../rig/vcenter";
import { quote } from "../templates/shell";
import { timed } from "./measure";
import { writeFleet } from "./scratch";

const CLI = join(__dirname, "..", "dist", "lib", "cli", "bin.js");

/** Added to every call to vCenter that is timed. */
export const LATENCY_MS = 20;

export interface Cost {
  readonly seconds: number;
  readonly calls: number;
}

/** A user's project as `init` makes it, with a vCenter of its own. */
export class Project {
  static async with<T>(
    count: number,
    shape: "one state" | "partitions",
    work: (project: Project) => Promise<T>,
  ): Promise<T> {
    const vcenter = await startVcenter();
    const workspace = await Workspace.create({ env: vcenter.env });
    try {
      const folder = join(workspace.folder, "project");
      await mkdir(folder);
      const inventory = await writeFleet(folder, count);
      const ledger = shape === "partitions" ? [join(folder, "partitions.json")] : [];
      for (const file of ledger) writeLedger(file, { stacks: {}, moving: {} });
      const app = [process.execPath, join(__dirname, "app.cjs"), inventory, "cdktf.out", "inline", ...ledger];
      await writeFile(join(folder, "cdktf.json"), JSON.stringify({ app: app.map(quote).join(" ") }));
      return await work(new Project(folder, inventory, vcenter, workspace));
    } finally {
      await Promise.all([vcenter.stop(), workspace.dispose()]);
    }
  }

  private constructor(
    readonly folder: string,
    readonly inventory: string,
    readonly vcenter: Vcenter,
    readonly workspace: Workspace,
  ) {}

  apply(...args: string[]): Promise<string> {
    return this.cli(["apply", "--yes", "--parallelism", "50", ...args]);
  }

  /** Gives the first VM more CPUs. */
  async editOneVm(): Promise<void> {
    await writeFile(this.inventory, (await readFile(this.inventory, "utf8")).replace('"vcpus":1', '"vcpus":8'));
  }

  /** Times the whole command, and makes sure that it found this many changed VMs and planned this many others. */
  async timePlan(expected: { changed: number; unchanged: number }, ...args: string[]): Promise<Cost> {
    const { result, ...cost } = await this.measure(() => this.cli(["plan", "--json", ...args]));
    const { vms, unchanged } = JSON.parse(result) as PlanReview;
    if (vms.length === expected.changed && unchanged === expected.unchanged) return cost;
    throw new Error(`plan ${args.join(" ")} found ${vms.length} changed VMs and ${unchanged} others.`);
  }

  async measure<T>(work: () => Promise<T>): Promise<Cost & { readonly result: T }> {
    await this.vcenter.setLatency(LATENCY_MS);
    await this.vcenter.requests();
    return { ...(await timed(work)), calls: await this.vcenter.requests() };
  }

  private cli(args: readonly string[]): Promise<string> {
    const { binary, env } = this.workspace;
    return run(process.execPath, [CLI, ...args, "--tofu", binary], { cwd: this.folder, env });
  }
}
