import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

/** Finds the VMs of a plan whose machine is managed at another address too, in this stack or another. */
export function doubledMachines(plan: Plan, otherPlans: readonly Plan[]): Map<ResourceChange, Finding[]> {
  const byMachine = new Map<unknown, ResourceChange[]>();
  for (const vm of [plan, ...otherPlans].flatMap(managedVms)) {
    const { id } = vm.change.before ?? {};
    byMachine.set(id, [...(byMachine.get(id) ?? []), vm]);
  }
  return new Map(
    managedVms(plan).map((vm) => {
      const others = byMachine.get(vm.change.before?.id)?.filter(({ name }) => name !== vm.name) ?? [];
      return [vm, others.map(({ address }) => doubled(address))];
    }),
  );
}

function managedVms({ resource_changes }: Plan): ResourceChange[] {
  return resource_changes.filter(
    ({ mode, type, change }) =>
      mode === "managed" &&
      type === "vsphere_virtual_machine" &&
      change.before?.id &&
      !change.actions.includes("forget"),
  );
}

function doubled(address: string): Finding {
  return {
    effect: "unguarded",
    message: `is the same machine as ${address}, so destroying either destroys both. Add the old record's id to \`forget\``,
  };
}
