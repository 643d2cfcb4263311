import { compareNaturally } from "../inventory/order";
import type { InterfaceSpec } from "../inventory/vm-spec";

/** The order of a guest's settings, whatever that of its NICs: it finds those by their MACs. */
export function inNameOrder(interfaces: readonly InterfaceSpec[]): InterfaceSpec[] {
  return interfaces.toSorted((a, b) => compareNaturally(a.name, b.name));
}

/** Those with the stated ids first, in that order. */
export function inStatedOrder(
  interfaces: readonly InterfaceSpec[],
  stated?: readonly number[],
): readonly InterfaceSpec[] {
  if (!stated) return interfaces;
  const place = ({ id }: InterfaceSpec): number => (stated.includes(id) ? stated.indexOf(id) : stated.length);
  return interfaces.toSorted((a, b) => place(a) - place(b));
}

/** A stated order is not checked against the state, so an interface must not drop out of it unnoticed. */
export function statedOrderProblems(interfaces: readonly InterfaceSpec[], stated: readonly number[] = []): string[] {
  return stated.flatMap((id, index) => {
    if (stated.indexOf(id) < index) return `perVm.interfaces has ${id} twice. Keep one.`;
    if (interfaces.some((nic) => nic.id === id)) return [];
    return `perVm.interfaces has ${id}, which is no NIC of this VM. Correct the list; see "Moving or dropping a NIC" in the manual.`;
  });
}
