import { hardDiskNumber } from "../../device-labels";
import { VSPHERE_LIMITS } from "../../input/limits";
import { isBlank, toNumber } from "../../input/values";
import type { DiscoveredDisk } from "../../vcenter/discovery";
import type { DiskRecord } from "../records";
import { pairDisks } from "../running/devices";
import { isSizeOf, wholeGiB } from "../running/sizes";
import { inHardDiskOrder } from "../sync-tools";
import type { DiskSpec, Placement } from "../vm-spec";
import { compact } from "./compact";
import { toDiskGiB } from "./sizes";
import { TEXT, type VmCheck } from "./vm-check";

export function checkDisks(check: VmCheck, placement: Placement): DiskSpec[] {
  const { vm, rules } = check;
  if (vm.disks.length === 0) return [{ sizeGiB: checkTotal(check) }];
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

  const disks = inHardDiskOrder(vm.disks);
  const pairs = check.machine && pairDisks(disks, check.machine.disks);
  return disks.map((disk) => {
    const where = `disk ${disk.name ?? disk.id}`;
    if (!check.isForeign) checkNumber(check, disk, disks, where);
    rules.claims.add("disk id", disk.id, { vm: check.reference, where, value: String(disk.id) });
    const datastore = check.ask("diskDatastore", disk, TEXT, where) ?? undefined;
    if (datastore !== undefined && placement.datastoreCluster !== undefined) {
      check.report("it has a datastore of its own, but the VM is on a datastore cluster. Remove one of them.", where);
    }
    return compact({
      id: disk.id,
      name: disk.name,
      sizeGiB: checkSize(check, "size", disk.raw.size, pairs?.get(disk), where),
      datastore,
      storagePolicy: check.ask("diskStoragePolicy", disk, TEXT, where) ?? undefined,
      mount: check.ask("diskMount", disk, TEXT, where) ?? undefined,
    });
  });
}

/** The size of the boot disk, from a total that may also be that of several disks which run. */
function checkTotal(check: VmCheck): number {
  const { disk: total } = check.vm.raw;
  const running = check.machine?.disks ?? [];
  const [boot] = running;
  if (!boot || !(isBlank(total) || (running.length > 1 && isSizeOf(running, total, check.rules.sizes)))) {
    return checkSize(check, "disk", total, boot);
  }
  check.asItRuns.add("disks");
  return wholeGiB(boot);
}

function checkSize(check: VmCheck, field: string, size: unknown, running?: DiscoveredDisk, where?: string): number {
  const { sizes } = check.rules;
  if (running && isSizeOf([running], size, sizes)) return wholeGiB(running);
  return check.attempt(() => toDiskGiB(field, size, sizes), where) ?? 0;
}

/** A new disk that took an older one's place by its name would grow that disk for good. */
function checkNumber(check: VmCheck, disk: DiskRecord, disks: readonly DiskRecord[], where: string): void {
  const holder = disks[(hardDiskNumber(disk.name) ?? 0) - 1];
  if (!holder || holder.id > disk.id || hardDiskNumber(holder.name)) return;
  check.warn(
    `disk ${holder.name ?? holder.id} is older and has its place. If they are to change places, call each \`Hard disk N\`.`,
    where,
  );
}
