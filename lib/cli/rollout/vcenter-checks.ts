import type { Plan, ResourceChange } from "../../review/plan-schema";
import type { Diagnostic } from "../../tofu/events";
import { VM_TYPE } from "../../tofu/vm-address";
import { UserError } from "../../user-error";
import type { DiscoveredVm } from "../../vcenter/discovery";
import { readLiveVms } from "../../vcenter/live-vms";
import type { StackApply } from "./applying";
import { Explanation } from "./explanation";
import { obstaclesTo, shortfallsOf } from "./live-findings";
import { loginFor } from "./provider-login";
import type { Rollout } from "./rollout";
import { eachInOrder } from "./stack-order";
import type { StackPlan } from "./stack-plan";

/** Reads each VM that is to be updated from vCenter, and fails the plans that would run into what they cannot show. */
export function checkAgainstVcenter({ flags }: Rollout, plans: readonly StackPlan[]): Promise<StackPlan[]> {
  return eachInOrder(plans, flags, async (planned): Promise<StackPlan> => {
    if (!planned.file) return planned;
    const { live, errors } = await inspect(planned, "before the update", (update, vm) =>
      obstaclesTo(update, vm, planned.live?.get(update.address)),
    );
    return errors.length > 0 ? { ...planned, errors, file: undefined } : { ...planned, live };
  });
}

/** Adds to each apply's errors what the provider passed over in silence. */
export function checkResults(rollout: Rollout, applies: readonly StackApply[]): Promise<StackApply[]> {
  return eachInOrder(applies, rollout.flags, async (apply): Promise<StackApply> => {
    const { planned, outcome } = apply;
    if (outcome === "withheld" || !planned.file) return apply;
    const { errors } = await inspect(planned, "after the update", (update, vm) =>
      shortfallsOf(update, vm, planned.live?.get(update.address), apply.completed.has(update.address)),
    );
    if (errors.length === 0) return apply;
    const explained = new Explanation(rollout, planned.stack, planned.plan).of(errors);
    return { ...apply, outcome: "failed", errors: [...apply.errors, ...explained] };
  });
}

async function inspect(
  { stack, plan }: StackPlan,
  when: string,
  faultsOf: (update: ResourceChange, vm: DiscoveredVm) => string[],
): Promise<{ live: Map<string, DiscoveredVm>; errors: Diagnostic[] }> {
  const updates = plan?.resource_changes.filter(isVmUpdate) ?? [];
  if (!plan || updates.length === 0) return { live: new Map(), errors: [] };
  try {
    const live = await readVms(stack.folder, plan, updates);
    const errors = updates.flatMap((update) => {
      const vm = live.get(update.address);
      const unread = `vCenter cannot show it ${when}. See whether it exists and its host is connected, then run the command again.`;
      return (vm ? faultsOf(update, vm) : [unread]).map((detail) => failure(detail, update.address));
    });
    return { live, errors };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { live: new Map(), errors: [failure(`The VMs could not be checked ${when}. ${error.message}`)] };
  }
}

/** By address. Each is asked of the vCenter that its provider talks to. */
async function readVms(
  folder: string,
  plan: Plan,
  updates: readonly ResourceChange[],
): Promise<Map<string, DiscoveredVm>> {
  const loginOf = loginFor(folder, plan);
  const live = new Map<string, DiscoveredVm>();
  for (const login of new Set(updates.map(loginOf))) {
    const own = updates.filter((update) => loginOf(update) === login);
    const found = await readLiveVms(own.map(uuidOf), login);
    for (const update of own) {
      const vm = found.get(uuidOf(update));
      if (vm) live.set(update.address, vm);
    }
  }
  return live;
}

function isVmUpdate({ mode, type, change }: ResourceChange): boolean {
  return mode === "managed" && type === VM_TYPE && change.actions.join() === "update";
}

function uuidOf({ change }: ResourceChange): string {
  return String(change.before?.id).toLowerCase();
}

function failure(detail: string, address?: string): Diagnostic {
  return { severity: "error", summary: "", detail, address };
}
