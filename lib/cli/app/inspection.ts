import { answersTo, type InspectedFleet, type InspectedVm } from "../../fleet/inspection";
import { didYouMean } from "../../input/spelling";
import { InventoryError } from "../../inventory/inventory-error";
import { describeVm } from "../../inventory/problem";
import { UserError } from "../../user-error";

/** A construct's message in cdktf's manifest. `cdktf synth` fails on one that is an error. */
export interface Annotation {
  readonly constructPath: string;
  readonly level: "@cdktf/info" | "@cdktf/warn" | "@cdktf/error";
  readonly message: string;
}

/** What the fleets of the user's app settled. The app ends at the first that has failed. */
export interface Inspection {
  readonly fleets: readonly InspectedFleet[];
  readonly annotations: readonly Annotation[];
}

/** The VMs that will exist. Throws where problems leave none. */
export function vmsOf(inspection: Inspection): InspectedVm[] {
  const vms = inspection.fleets.flatMap((fleet) => fleet.vms);
  if (vms.length === 0) throwIfFailed(inspection);
  return vms;
}

/** The VM with this id or name, in NetBox or in vCenter, and its fleet. An id wins over a name made of digits. */
export function findVm(inspection: Inspection, idOrName: string): { fleet: InspectedFleet; vm: InspectedVm } {
  const all = inspection.fleets.flatMap((fleet) => fleet.vms.map((vm) => ({ fleet, vm })));
  const byId = all.filter(({ vm }) => String(vm.spec.id) === idOrName);
  const found = byId.length > 0 ? byId : all.filter(({ vm }) => answersTo(vm.spec, idOrName));
  const [first, second] = found;
  if (first && !second) return first;
  if (first) {
    const names = found.map(({ vm }) => `${describeVm(vm.spec)}${vm.stack && ` in ${vm.stack}`}`).join(" or ");
    const remedy = byId.length > 0 ? "Give the name, or let only one fleet select it." : "Give the id.";
    throw new UserError(`"${idOrName}" could be ${names}. ${remedy}`);
  }
  for (const fleet of inspection.fleets) throwIfLeftOut(fleet, idOrName);
  throwIfFailed(inspection, ({ vms }) => vms.length === 0);
  const names = all.map(({ vm }) => vm.spec.name);
  // Only suggested: a VM of that name in another domain may be missing, and the command may be a rebuild.
  const withDomain = names.find((name) => name.startsWith(`${idOrName}.`));
  const suggestion = withDomain ? ` Did you mean "${withDomain}"?` : didYouMean(idOrName, names);
  const advice = suggestion || " `netbox-vsphere check` lists them.";
  throw new UserError(`No VM has the id or name "${idOrName}".${advice}`);
}

/** A guest depends on the app's settings, which are unknown if it never got as far as its fleet. */
export function throwIfUnloaded({ unloaded, source, problems }: InspectedFleet): void {
  if (!unloaded) return;
  const message = 'The app ended before its fleet. Mend the problems, or load the file with onInvalid: "defer".';
  throw new InventoryError(source, [{ message }, ...problems]);
}

function throwIfLeftOut(
  { source, problems, skipped, decommissioned, forgotten }: InspectedFleet,
  wanted: string,
): void {
  const absent = [...skipped, ...decommissioned].find((vm) => answersTo(vm, wanted));
  const own = problems.filter(({ vm }) => vm && (vm.id === absent?.id || answersTo(vm, wanted)));
  if (own.length > 0) throw new InventoryError(source, own);
  if (absent) throw new UserError(`${describeVm(absent)} is ${absent.status}, so it is not built.`);
  if (forgotten.map(String).includes(wanted))
    throw new UserError(`VM ${wanted} is in \`forget\`, so it is not managed.`);
}

export function throwIfFailed({ fleets }: Inspection, counts: (fleet: InspectedFleet) => boolean = () => true): void {
  const failed = fleets.find((fleet) => fleet.failed && counts(fleet));
  if (failed) throw new InventoryError(failed.source, failed.problems);
}
