import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { UserDataMode } from "../lib";
import { writeLedger } from "../lib/fleet/partitions/ledger-file";
import { run } from "../rig/run";
import { Workspace } from "../rig/tofu";
import { startVcenter, type Vcenter } from "../rig/vcenter";
import { timed } from "./measure";
import { BASELINES, synthesize, writeFleet, type Comparison } from "./scratch";

const LOOP = join(BASELINES, "loop-baseline");
const CLI = join(__dirname, "..", "dist", "lib", "cli", "bin.js");

interface PlanCost {
  readonly seconds: number;
  readonly calls: number;
}

export async function benchPlan(folder: string, count: number): Promise<Comparison[]> {
  const inventory = await writeFleet(folder, count);
  const vcenter = await startVcenter();
  const firstPlan = (userData: UserDataMode): Promise<PlanCost> =>
    inWorkspace(vcenter, async (workspace) => {
      await synthesize(inventory, join(folder, userData), userData);
      await workspace.writeStack(await stackIn(join(folder, userData), "fleet"));
      return plan(vcenter, workspace, count);
    });
  try {
    const loop = await inWorkspace(vcenter, async (workspace) => {
      for (const name of await readdir(LOOP)) await workspace.write(name, await readFile(join(LOOP, name)));
      await workspace.write("inventory.json", await readFile(inventory));
      return plan(vcenter, workspace, count);
    });
    const [ours, inline] = [await firstPlan("cloudinit_config"), await firstPlan("inline")];
    const edit = await inWorkspace(vcenter, (workspace) => planOneEdit(folder, inventory, vcenter, workspace));
    const work = `First plan of ${count} VMs`;
    return [
      { work, unit: "s", theirs: loop.seconds, ours: ours.seconds, target: 3 },
      { work: `${work}, inline`, unit: "s", theirs: loop.seconds, ours: inline.seconds, target: 7 },
      { work, unit: "API calls", theirs: loop.calls, ours: ours.calls, target: 5 },
      {
        work: `One VM edited among ${count}, against that first plan`,
        unit: "s",
        theirs: loop.seconds,
        ours: edit,
        target: 40,
      },
    ];
  } finally {
    await vcenter.stop();
  }
}

/**
 * Times the synthesis of all partitions, `changed`, and the plan of the one that changed, whose VMs exist. The baseline
 * is spared the refresh of its own, so the ratio is a lower bound.
 */
async function planOneEdit(folder: string, inventory: string, vcenter: Vcenter, workspace: Workspace): Promise<number> {
  const [before, after, ledger] = [join(folder, "before"), join(folder, "after"), join(folder, "partitions.json")];
  writeLedger(ledger, { stacks: {}, moving: {} });
  await synthesize(inventory, before, "inline", ledger);
  await workspace.writeStack(await stackIn(before, "fleet-1000-1049"));
  await workspace.apply();
  await writeFile(inventory, (await readFile(inventory, "utf8")).replace('"vcpus":1', '"vcpus":8'));

  const { seconds, result: changed } = await timed(async () => {
    await synthesize(inventory, after, "inline", ledger);
    return (await run(process.execPath, [CLI, "changed", before, after])).trim();
  });
  await workspace.writeStack(await stackIn(after, changed));
  return seconds + (await plan(vcenter, workspace, 1)).seconds;
}

async function plan(vcenter: Vcenter, workspace: Workspace, expectedVms: number): Promise<PlanCost> {
  await workspace.init();
  await vcenter.calls();
  const { seconds, result } = await timed(() => workspace.tofu(["plan"]));
  const planned = result.stdout.match(/^ {2}# vsphere_virtual_machine\.\S+ will be/gm)?.length;
  if (result.code !== 0 || planned !== expectedVms) {
    throw new Error(`The plan has ${planned} VMs, not ${expectedVms}.\n${result.stderr}`);
  }
  return { seconds, calls: Object.values(await vcenter.calls()).reduce((sum, calls) => sum + calls, 0) };
}

async function inWorkspace<T>(vcenter: Vcenter, work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = await Workspace.create({ env: vcenter.env });
  return work(workspace).finally(() => workspace.dispose());
}

function stackIn(outdir: string, stack: string): Promise<string> {
  return readFile(join(outdir, "stacks", stack, "cdk.tf.json"), "utf8");
}
