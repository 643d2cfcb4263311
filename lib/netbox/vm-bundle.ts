import { isDeepStrictEqual } from "node:util";
import type { NetboxObject, Snapshot } from "./snapshot";
import { isRecord, trim } from "./trim";

export const VM_INTERFACE = "virtualization.vminterface";

/** The lists of a snapshot whose rows belong to one VM each. */
export type VmLists = Pick<Snapshot, "virtual_machines" | "interfaces" | "ip_addresses" | "virtual_disks">;

/** One VM with the rows that belong to it. */
export interface VmBundle {
  readonly vm: NetboxObject;
  readonly interfaces: readonly NetboxObject[];
  readonly addresses: readonly NetboxObject[];
  readonly disks: readonly NetboxObject[];
}

/** Joins the lists, by VM id. Rows that belong to none of the VMs are left out. */
export function bundle(lists: VmLists): Map<number, VmBundle> {
  const interfaces = groupBy(lists.interfaces, (row) => idOf(row.virtual_machine));
  const disks = groupBy(lists.virtual_disks, (row) => idOf(row.virtual_machine));
  // A device's interface can have the same id as a VM's.
  const onVms = lists.ip_addresses.filter((row) => row.assigned_object_type === VM_INTERFACE);
  const addresses = groupBy(onVms, (row) => row.assigned_object_id);
  return new Map(
    lists.virtual_machines.map((vm) => {
      const own = interfaces.get(vm.id) ?? [];
      const ownAddresses = own.flatMap(({ id }) => addresses.get(id) ?? []);
      return [vm.id, { vm, interfaces: own, addresses: ownAddresses, disks: disks.get(vm.id) ?? [] }];
    }),
  );
}

export function trimBundle({ vm, interfaces, addresses, disks }: VmBundle, contextKeys?: readonly string[]): VmBundle {
  return {
    vm: trim("virtual_machines", vm, contextKeys),
    interfaces: interfaces.map((row) => trim("interfaces", row)),
    addresses: addresses.map((row) => trim("ip_addresses", row)),
    disks: disks.map((row) => trim("virtual_disks", row)),
  };
}

/** Names what differs: fields of the VM itself, then `interfaces`, `addresses` and `disks`. */
export function differences(before: VmBundle, after: VmBundle): string[] {
  const fields = [...new Set([...Object.keys(before.vm), ...Object.keys(after.vm)])];
  const parts = ["interfaces", "addresses", "disks"] as const;
  return [
    ...fields.filter((field) => !isDeepStrictEqual(before.vm[field], after.vm[field])),
    ...parts.filter((part) => !isDeepStrictEqual(before[part], after[part])),
  ];
}

export function idOf(reference: unknown): number | undefined {
  return isRecord(reference) && typeof reference.id === "number" ? reference.id : undefined;
}

export function statusOf({ status }: NetboxObject): string {
  return String(isRecord(status) ? status.value : status);
}

function groupBy(rows: readonly NetboxObject[], keyOf: (row: NetboxObject) => unknown): Map<unknown, NetboxObject[]> {
  const groups = new Map<unknown, NetboxObject[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return groups;
}
