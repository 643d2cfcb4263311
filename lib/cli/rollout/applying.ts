import { rm } from "node:fs/promises";
import type { PlanReview } from "../../review/review-types";
import { isVmAddress } from "../../tofu/vm-address";
import { Explanation } from "./explanation";
import type { Rollout } from "./rollout";
import { eachInOrder } from "./stack-order";
import { makesSomething, orFailure, parallelismOf, savePlan, type StackPlan } from "./stack-plan";

/** How the apply of one saved plan went. */
export interface StackApply {
  readonly planned: StackPlan;
  /** `withheld`: it was not begun, because of another stack or an interruption. */
  readonly outcome: "applied" | "failed" | "withheld";
  /** In the user's words. */
  readonly errors: readonly string[];
  /** The addresses that OpenTofu counts as done, even if the apply as a whole has failed. */
  readonly completed: ReadonlySet<string>;
}

/** The plans to apply now, and those of them that leave their deletions for another plan. */
export interface Round {
  readonly plans: readonly StackPlan[];
  readonly unfinished: readonly StackPlan[];
}

/**
 * A stack that others need makes things before them, and deletes things after them: a folder must be empty first,
 * and a tag that only a vanished VM has must outlast the guard's refusal. One that does both takes two plans.
 */
export async function withDeletionsLast(rollout: Rollout, plans: readonly StackPlan[]): Promise<Round> {
  // Under --vm, a VM that is not planned may still need what would go.
  const seesAll = rollout.flags.changed === true || !rollout.flags.vm;
  const unfinished: StackPlan[] = [];
  const now: StackPlan[] = [];
  for (const planned of plans) {
    const deletions = deletionsOf(planned);
    const dependents = dependentsOf(planned, plans);
    const goesLast = seesAll && onlyDeletes(planned) && !dependents.some(({ isWaiting }) => isWaiting);
    if (!planned.file || deletions.length === 0 || dependents.length === 0 || goesLast) {
      now.push(planned);
      continue;
    }
    const excluded = deletions.map((address) => `-exclude=${address}`);
    const first = await orFailure(planned.stack, () => savePlan(rollout, planned.stack, excluded));
    now.push(first);
    if (seesAll) unfinished.push(first);
  }
  return { plans: now, unfinished };
}

/** Applies each saved plan, several at a time, unless one that must go before it has not succeeded. */
export async function applyPlans(
  rollout: Rollout,
  plans: readonly StackPlan[],
  { vms }: PlanReview,
): Promise<StackApply[]> {
  const { flags, progress, roster, tofu } = rollout;
  const names = new Map(vms.map(({ address, name }) => [address, name]));
  const nameOf = (address: string): string => names.get(address) ?? roster.at(address)?.name ?? address;
  const waitsFor = (planned: StackPlan): StackPlan[] => [
    ...plans.filter((other) => planned.stack.after.includes(other.stack.name) && !onlyDeletes(other)),
    ...(onlyDeletes(planned) ? dependentsOf(planned, plans) : []),
  ];

  const applies = await eachInOrder(
    plans,
    { jobs: flags.jobs, waitsFor },
    async (planned, earlier: readonly StackApply[]) => {
      const { stack, file, plan } = planned;
      const completed = new Set<string>();
      const result = (outcome: StackApply["outcome"], errors: string[] = []): StackApply => ({
        planned,
        outcome,
        errors,
        completed,
      });
      if (planned.errors.length > 0 || planned.isWaiting || tofu.interrupted.aborted) return result("withheld");
      if (!file) return result("applied");
      if (earlier.some(({ outcome }) => outcome !== "applied")) {
        return result("withheld", [`${stack.name} was not applied, because a stack that must go first has failed.`]);
      }
      const { errors } = await stack.apply(file, {
        args: parallelismOf(rollout),
        onEvent: (event) => {
          progress.applying(event, nameOf);
          if (event.type === "apply_complete" && event.hook) completed.add(event.hook.resource.addr);
        },
      });
      await rm(file);
      rollout.scope.forgetOutputs(stack);
      if (errors.length > 0) return result("failed", new Explanation(rollout, stack, plan).of(errors));
      return result("applied");
    },
  );
  progress.show("");
  return applies;
}

function dependentsOf({ stack }: StackPlan, plans: readonly StackPlan[]): StackPlan[] {
  return plans.filter((other) => other.stack.after.includes(stack.name));
}

function deletionsOf({ plan }: StackPlan): string[] {
  // A stack with VMs of its own is applied as it was planned.
  if (!plan || plan.resource_changes.some(({ address }) => isVmAddress(address))) return [];
  const deleted = plan.resource_changes.filter(({ change }) => change.actions.join() === "delete");
  return deleted
    .filter(({ mode, type }) => mode === "managed" && type.startsWith("vsphere_"))
    .map(({ address }) => address);
}

function onlyDeletes(planned: StackPlan): boolean {
  return !makesSomething(planned) && deletionsOf(planned).length > 0;
}
