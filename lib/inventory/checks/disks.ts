import { VSPHERE_LIMITS } from "../../input/limits";
import { toNumber } from "../../input/values";
import type { DiskSpec, Placement } from "../vm-spec";
import { compact } from "./compact";
import { toDiskGiB } from "./sizes";
import { TEXT, type VmCheck } from "./vm-check";

export function checkDisks(check: VmCheck, placement: Placement): DiskSpec[] {
  const { vm, rules } = check;
  if (vm.disks.length === 0)
    return [{ sizeGiB: check.attempt(() => toDiskGiB("disk", vm.raw.disk, rules.sizes)) ?? 0 }];
  if (vm.disks.length > VSPHERE_LIMITS.disks) {
    check.report(
      `it has ${vm.disks.length} disks, and vSphere allows ${VSPHERE_LIMITS.disks}. Use fewer, larger ones.`,
    );
  }

  // NetBox keeps `disk` at the sum, so a larger one betrays a disk that the input lacks.
  const total = toNumber(vm.raw.disk) ?? 0;
  const sum = vm.disks.reduce((sum, { raw }) => sum + (toNumber(raw.size) ?? NaN), 0);
  if (total > sum) {
    check.report(
      `disk is ${total}, but its virtual disks add up to ${sum}. Add the missing one, or correct the total.`,
    );
  }

  return vm.disks.map((disk) => {
    const where = `disk ${disk.name ?? disk.id}`;
    rules.claims.add("disk id", disk.id, { vm: check.reference, where, value: String(disk.id) });
    const datastore = check.ask("diskDatastore", disk, TEXT, where) ?? undefined;
    if (datastore !== undefined && placement.datastoreCluster !== undefined) {
      check.report("it has a datastore of its own, but the VM is on a datastore cluster. Remove one of them.", where);
    }
    return compact({
      id: disk.id,
      name: disk.name,
      sizeGiB: check.attempt(() => toDiskGiB("size", disk.raw.size, rules.sizes), where) ?? 0,
      datastore,
      storagePolicy: check.ask("diskStoragePolicy", disk, TEXT, where) ?? undefined,
      mount: check.ask("diskMount", disk, TEXT, where) ?? undefined,
    });
  });
}
