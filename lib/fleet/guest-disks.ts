import type { HostDisk } from "../../templates/host";
import type { GuestOverride } from "../guest/settings/layers";
import type { VmSpec } from "../inventory/vm-spec";
import { isLeaving, scsiAddress, type DiskSlot } from "./disk-slots";
import type { Origin } from "./origin";

/** The disks that stay in a VM, each at the address that its slot has. */
export function hostDisks(slots: readonly DiskSlot[], origin: Origin | undefined): HostDisk[] {
  return slots.flatMap((disk) => {
    if (!disk.spec || isLeaving(disk)) return [];
    const address = origin?.disks[disk.slot]?.address ?? scsiAddress(disk.slot);
    return [{ name: disk.spec.name, address, sizeGiB: disk.spec.sizeGiB }];
  });
}

/**
 * The mount points that disks have in NetBox, as a layer of guest settings. An empty folder that belongs to root gives
 * nobody a way in, so `allowFromNetBox` has no say.
 */
export function mountsFromNetBox({ disks }: VmSpec): GuestOverride {
  const mounts = disks.flatMap(({ name, mount }) => (name === undefined || !mount ? [] : [[name, { mount }] as const]));
  return {
    source: "the mount points of its disks in NetBox",
    settings: mounts.length > 0 ? { disks: Object.fromEntries(mounts) } : undefined,
  };
}
