import { quote } from "../../../templates/shell";
import type { InspectedVm } from "../../fleet/inspection";
import type { SkippedVm } from "../../inventory/inventory";
import type { VmReference } from "../../inventory/problem";
import { vmIdOf } from "../../tofu/vm-address";
import { findVm, type Inspection } from "../app/inspection";

/** The VMs of the app's inventories, by the names that people and OpenTofu have for them. */
export class Roster {
  private readonly byId = new Map<number, VmReference>();
  private readonly stacks = new Map<number, string>();
  private readonly namesakes = new Map<string, number>();

  constructor(private readonly inspection: Inspection) {
    for (const { vms, skipped, decommissioned } of inspection.fleets) {
      for (const vm of [...skipped, ...decommissioned, ...vms.map(({ spec }) => spec)]) this.byId.set(vm.id, vm);
      for (const { spec, stack } of vms) this.stacks.set(spec.id, stack);
      for (const name of vms.flatMap(({ spec }) => [...new Set([spec.name, spec.vsphereName])])) {
        this.namesakes.set(name, (this.namesakes.get(name) ?? 0) + 1);
      }
    }
  }

  /** @throws UserError unless it is exactly one VM that will exist */
  find(idOrName: string): InspectedVm {
    return findVm(this.inspection, idOrName).vm;
  }

  /** As {@link find}, but one that is being destroyed or forgotten counts too. */
  idOf(idOrName: string): number {
    const leaving = this.inspection.fleets.flatMap(({ decommissioned, forgotten }) => [
      ...decommissioned.filter(({ id, name }) => String(id) === idOrName || name === idOrName).map(({ id }) => id),
      ...forgotten.filter((id) => String(id) === idOrName),
    ]);
    const [only, another] = new Set(leaving);
    return only !== undefined && another === undefined && !this.namesakes.has(idOrName)
      ? only
      : this.find(idOrName).spec.id;
  }

  /** The record of the VM at this address, or with this guard key. Undefined for one that has vanished. */
  at(address: string): VmReference | undefined {
    return this.byId.get(vmIdOf(address) ?? NaN);
  }

  /** Undefined for a VM that will not exist. */
  stackOf(id: number): string | undefined {
    return this.stacks.get(id);
  }

  countIn(stack: string): number {
    return [...this.stacks.values()].filter((name) => name === stack).length;
  }

  /** The record with this id, if it is left out. */
  skipped(id: number): SkippedVm | undefined {
    return this.inspection.fleets.flatMap(({ skipped }) => skipped).find((vm) => vm.id === id);
  }

  /** Its page in NetBox. That of a vanished record is made from a neighbour's. */
  linkTo(id: number): string | undefined {
    const own = this.byId.get(id)?.url;
    const neighbour = own ?? [...this.byId.values()].find(({ url }) => url?.match(/\/\d+\/?$/))?.url;
    return own ?? neighbour?.replace(/\d+(\/?)$/, `${id}$1`);
  }

  /** What to type for the VM at this address: its name where that is safe, else its id. Undefined for a lone `Vm`. */
  argumentFor(address: string): string | undefined {
    const vm = this.at(address);
    if (!vm) return undefined;
    const isPlain = quote(vm.name) === vm.name && !/^(-|\d+$)/.test(vm.name);
    return isPlain && this.namesakes.get(vm.name) === 1 ? vm.name : String(vm.id);
  }
}
