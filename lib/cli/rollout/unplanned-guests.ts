import pLimit from "p-limit";
import { parsePlan } from "../../review/parse-plan";
import type { Plan } from "../../review/plan-schema";
import { TofuFailure } from "../../tofu/events";
import type { Json } from "../../tofu/partial/configuration";
import type { Stack } from "../../tofu/stack";
import { isVmAddress, VM_TYPE } from "../../tofu/vm-address";
import { note } from "../output";
import type { Rollout } from "./rollout";
import type { StackPlan } from "./stack-plan";

/**
 * A new VM must not get an address that a guest in another stack still has. So where one is built, each stack that
 * has no plan stands in the review as a plan with no changes, made from its state.
 */
export async function unplannedGuests(rollout: Rollout, plans: readonly StackPlan[]): Promise<Plan[]> {
  const builds = plans.some(({ plan }) =>
    plan?.resource_changes.some(({ address, change }) => isVmAddress(address) && change.actions.includes("create")),
  );
  const planned = new Set(plans.flatMap(({ stack, plan }) => (plan ? stack : [])));
  const stacks = builds ? rollout.stacks.filter((stack) => !planned.has(stack)) : [];
  const limit = pLimit(rollout.flags.jobs);
  return (await Promise.all(stacks.map((stack) => limit(() => planOfState(rollout, stack))))).flat();
}

async function planOfState({ scope }: Rollout, stack: Stack): Promise<Plan[]> {
  try {
    const changes = await scope.changesOf(stack);
    const state = await changes.state();
    const resources = state.addresses.filter(isVmAddress).flatMap((address) => {
      const name = address.slice(VM_TYPE.length + 1);
      return state
        .instancesOf(address)
        .map(({ attributes }) => ({ mode: "managed", type: VM_TYPE, name, values: attributes }));
    });
    const declared = Object.entries((changes.configuration?.json.variable ?? {}) as Record<string, Json>);
    const variables = Object.fromEntries(declared.map(([name, variable]) => [name, { value: variable.default }]));
    const prior_state = { values: { root_module: { resources } } };
    return [parsePlan({ format_version: "1.0", errored: false, variables, prior_state }, `The state of ${stack.name}`)];
  } catch (error) {
    if (!(error instanceof TofuFailure)) throw error;
    note(`Warning: the state of ${stack.name} cannot be read, so its guests' addresses were not compared.`);
    return [];
  }
}
