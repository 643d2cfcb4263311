import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { parsePlan } from "../../review/parse-plan";
import type { Plan } from "../../review/plan-schema";
import { TofuFailure, type Diagnostic, type TofuEvent } from "../../tofu/events";
import type { Stack } from "../../tofu/stack";
import type { DiscoveredVm } from "../../vcenter/discovery";
import { note } from "../output";
import type { Rollout } from "./rollout";
import { withoutSecrets } from "./secrets";

/** A plan waits for vCenter's answers far more than it works. */
const PLAN_PARALLELISM = 32;

/** What came of planning one stack. */
export interface StackPlan {
  readonly stack: Stack;
  /** The saved plan, if there is anything to apply. */
  readonly file?: string;
  /** Absent where nothing was planned, or OpenTofu saved nothing. */
  readonly plan?: Plan;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** The names of the outputs that it changes. */
  readonly changedOutputs: readonly string[];
  /** How many of the stack's VMs were left out of it. */
  readonly unplanned?: number;
  /** It can be planned only once the stacks that it needs are applied. */
  readonly isWaiting?: boolean;
  /** By address, the VMs that it updates, as vCenter had them after the plan. */
  readonly live?: ReadonlyMap<string, DiscoveredVm>;
  /** Notes for `--changed` that all of it has been applied. */
  readonly recordApply?: () => Promise<void>;
}

export function unplanned(stack: Stack, more: Partial<StackPlan> = {}): StackPlan {
  return { stack, errors: [], warnings: [], changedOutputs: [], ...more };
}

/** Whether it creates or updates anything that another stack could need. */
export function makesSomething({ plan }: StackPlan): boolean {
  return (plan?.resource_changes ?? []).some(
    ({ type, change }) =>
      type !== "terraform_data" && change.actions.some((action) => action === "create" || action === "update"),
  );
}

/** Has OpenTofu save a plan, and reads it. `cwd` is a folder to plan in, other than the stack's own. */
export async function savePlan(
  rollout: Rollout,
  stack: Stack,
  args: readonly string[],
  cwd?: string,
): Promise<StackPlan> {
  const { flags, progress, roster, scratch, tofu } = rollout;
  const file = join(scratch, `${randomUUID()}.tfplan`);
  let changedOutputs: string[] = [];
  const onEvent = (event: TofuEvent): void => {
    progress.planning(event, (address) => roster.at(address)?.name ?? address);
    if (!event.outputs) return;
    changedOutputs = Object.entries(event.outputs).flatMap(([name, { action }]) => (action === "noop" ? [] : name));
  };
  const all = [...parallelismOf(rollout, PLAN_PARALLELISM), ...args];
  const { errors, warnings, hasChanges } = await stack.plan(file, { args: all, onEvent, cwd });
  tofu.interrupted.throwIfAborted();
  if (!existsSync(file)) return unplanned(stack, { errors, warnings });

  const plan = parsePlan(await stack.show(file), `The plan of ${stack.name}`);
  if (flags.verbose) {
    progress.show("");
    note(withoutSecrets(await stack.describe(file)));
  }
  return { stack, plan, errors, warnings, changedOutputs, ...(hasChanges && { file }) };
}

/** One stack's failure is a result like any other. */
export async function orFailure(stack: Stack, planning: () => Promise<StackPlan>): Promise<StackPlan> {
  try {
    return await planning();
  } catch (error) {
    if (error instanceof TofuFailure) return unplanned(stack, { errors: error.errors });
    throw error;
  }
}

/** A default must not overrule the user's TF_CLI_ARGS. */
export function parallelismOf({ flags }: Rollout, byDefault?: number): string[] {
  const isSet = Object.entries(process.env).some(
    ([name, value]) => name.startsWith("TF_CLI_ARGS") && value?.includes("-parallelism"),
  );
  const count = flags.parallelism ?? (isSet ? undefined : byDefault);
  return count === undefined ? [] : [`-parallelism=${count}`];
}
