import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { AppliedCache } from "../lib/tofu/partial/applied-cache";
import { StackChanges } from "../lib/tofu/partial/stack-changes";
import { Stack } from "../lib/tofu/stack";
import { Tofu } from "../lib/tofu/tofu";
import { bestOf } from "./measure";
import { Project, type Cost } from "./project";
import { BASELINES, type Comparison } from "./scratch";

// The plans of every day: of VMs that exist, through the command, against a vCenter that takes its time.

const LOOP = join(BASELINES, "loop-baseline");
const PARTITION = 50;
const FIRST_ID = 1000;
const MOST_CALLS = 100;

export async function benchUnchanged(count: number): Promise<Comparison[]> {
  const loop = await Project.with(count, "one state", planLoop);
  const ours = await Project.with(count, "one state", async (project) => {
    await project.apply();
    return project.timePlan({ changed: 0, unchanged: count });
  });
  const work = `A plan of ${count} applied VMs, with no change`;
  return [
    { work, unit: "s", theirs: loop.seconds, ours: ours.seconds, target: 2 },
    { work, unit: "calls", theirs: loop.calls, ours: ours.calls },
  ];
}

export function benchOneEdit(count: number): Promise<Comparison[]> {
  return Project.with(count, "one state", async (project) => {
    await project.apply();
    await project.editOneVm();
    const { changed, full } = await bestOf(2, {
      changed: () => project.timePlan({ changed: 1, unchanged: 0 }, "--changed"),
      full: () => project.timePlan({ changed: 1, unchanged: count - 1 }),
    });
    const work = `\`plan --changed\`, one VM edited among ${count}`;
    return [
      { work: `${work}, against \`plan\``, unit: "s", theirs: full.seconds, ours: changed.seconds, target: 6 },
      { work: `${work}, against the limit`, unit: "calls", theirs: MOST_CALLS, ours: changed.calls, target: 1 },
    ];
  });
}

export async function benchPartitions(count: number): Promise<Comparison[]> {
  const few = Math.max(PARTITION, count / 20);
  const [small, large] = [await planOneOf(few), await planOneOf(count)];
  const work = `\`plan --changed\`, one VM edited among ${count} in partitions, against ${few}`;
  return [{ work, unit: "s", theirs: small.seconds, ours: large.seconds, target: 0.5 }];
}

async function planLoop(project: Project): Promise<Cost> {
  const { workspace, inventory } = project;
  for (const name of await readdir(LOOP)) await workspace.write(name, await readFile(join(LOOP, name)));
  await workspace.write("inventory.json", await readFile(inventory));
  await workspace.apply("-parallelism=50");
  const { result, ...cost } = await project.measure(() => workspace.tofu(["plan", "-detailed-exitcode"]));
  if (result.code !== 0)
    throw new Error(`The loop's plan is not empty.\n${result.stdout.slice(-2000)}${result.stderr}`);
  return cost;
}

function planOneOf(count: number): Promise<Cost> {
  return Project.with(count, "partitions", async (project) => {
    await project.apply(...Array.from({ length: PARTITION }, (_, index) => `--vm=${FIRST_ID + index}`));
    await passOthersForApplied(project);
    await project.timePlan({ changed: 0, unchanged: 0 }, "--changed");
    await project.editOneVm();
    const { plan } = await bestOf(3, { plan: () => project.timePlan({ changed: 1, unchanged: 0 }, "--changed") });
    return plan;
  });
}

/** Their VMs are not built. Each gets an empty state, and the note that an apply would have left of it. */
async function passOthersForApplied({ folder, workspace }: Project): Promise<void> {
  const cache = new AppliedCache(folder);
  const [shared, ...partitions] = Stack.allIn(join(folder, "cdktf.out"), new Tofu(workspace.binary));
  if (!shared) throw new Error("There is no shared stack.");
  const { exports: inputs } = await new StackChanges(shared, cache, []).state();
  for (const stack of partitions.filter(({ name }) => !name.startsWith(`fleet-${FIRST_ID}-`))) {
    const state = { version: 4, serial: 1, lineage: stack.name, resources: [] };
    await writeFile(join(folder, `terraform.${stack.name}.tfstate`), JSON.stringify(state));
    const changes = new StackChanges(stack, cache, [inputs]);
    changes.record(await changes.state(), new Map(changes.configuration?.applied.map((address) => [address, true])));
  }
}
