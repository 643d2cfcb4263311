import { GUARD_NAME } from "../../stack-names";
import type { Stack } from "../../tofu/stack";
import { counted } from "../views/terminal-text";
import type { Rollout } from "./rollout";
import { planInScope } from "./scoped-plan";
import { eachInOrder } from "./stack-order";
import { makesSomething, orFailure, unplanned, type StackPlan } from "./stack-plan";

/** Plans these stacks, several at a time. With `toApply`, none is planned on outputs that are about to change. */
export async function planStacks(
  rollout: Rollout,
  stacks: readonly Stack[],
  { toApply }: { readonly toApply: boolean },
): Promise<StackPlan[]> {
  const { flags, progress } = rollout;
  progress.show(`Planning ${counted(stacks.length, "stack")}`);
  const waitsFor = ({ after }: Stack): Stack[] => stacks.filter(({ name }) => after.includes(name));
  const plans = await eachInOrder(
    stacks,
    { jobs: flags.jobs, waitsFor },
    async (stack, needed: readonly StackPlan[]) => {
      const waiting = unplanned(stack, { isWaiting: true });
      if (needed.some((other) => other.isWaiting || (toApply && other.file && exportsChange(other)))) return waiting;

      const isNeeded = rollout.stacks.some(({ after }) => after.includes(stack.name));
      const planned = await orFailure(stack, () => planInScope(rollout, stack, isNeeded));
      if (needed.some((other) => other.file && makesSomething(other)) && lacksOnlyLookups(planned)) return waiting;
      if (stacks.length > 1 && (planned.plan || planned.errors.length > 0)) {
        progress.say(`${stack.name}: ${planned.errors.length > 0 ? "failed" : "planned"}`);
      }
      return planned;
    },
  );
  progress.show("");
  return plans;
}

/** cdktf's name for an output that another stack reads. */
function exportsChange({ changedOutputs }: StackPlan): boolean {
  return changedOutputs.some((name) => name.startsWith("cross-stack-output"));
}

/** A tag, a template or a state that an earlier stack is still to make cannot be looked up. */
function lacksOnlyLookups({ errors }: StackPlan): boolean {
  return (
    errors.length > 0 &&
    errors.every(
      ({ address, detail }) =>
        !detail.includes(GUARD_NAME) && (address?.startsWith("data.") ?? /cross-stack|stored state/.test(detail)),
    )
  );
}
