import { hardDiskNumber } from "../device-labels";
import type { DiskSpec, VmSpec } from "../inventory/vm-spec";
import type { ReleasedDisk } from "./settings";

/** Four SCSI controllers of 15 disks each. */
export const MAX_SLOTS = 60;
export const DISKS_PER_SCSI_CONTROLLER = 15;
/** The controller takes this unit itself. */
export const SCSI_CONTROLLER_UNIT = 7;

/** A place in the order of the VM's disks. A released disk keeps its place, so that no later disk moves. */
export interface DiskSlot {
  readonly slot: number;
  /** Absent where NetBox gives only the VM's total size. */
  readonly id?: number;
  /** Absent where the record of a released disk is gone. */
  readonly spec?: DiskSpec;
  readonly action?: ReleasedDisk["action"];
}

/** @param byId - whether to disregard the names `Hard disk N`, for a VM whose disks' labels are known */
export function diskSlots({ disks }: VmSpec, released: readonly ReleasedDisk[], byId = false): DiskSlot[] {
  const unrecorded = released.filter(({ disk }) => !disks.some(({ id }) => id === disk));
  const all = [...disks.map((spec) => ({ id: spec.id, spec })), ...unrecorded.map(({ disk }) => ({ id: disk }))];
  const releaseOf = (id?: number): ReleasedDisk | undefined => released.find(({ disk }) => disk === id);
  const inIdOrder = inOrderOfIds(all);
  const order = byId ? inIdOrder : all.filter(({ id }) => !releaseOf(id));
  const pinned = inIdOrder.flatMap((disk, place) => {
    const release = byId ? undefined : releaseOf(disk.id);
    return release ? { disk, slot: release.slot ?? place } : [];
  });
  for (const { disk, slot } of pinned.sort((a, b) => a.slot - b.slot)) order.splice(slot, 0, disk);
  return order.map((found, slot) => ({ ...found, slot, action: releaseOf(found.id)?.action }));
}

export function inOrderOfIds<Disk extends { readonly id?: number }>(disks: readonly Disk[]): Disk[] {
  return disks.toSorted((a, b) => (a.id ?? 0) - (b.id ?? 0));
}

/**
 * A sync may swap the names of two records, and vCenter renumbers the disks after one that has left. Either way the
 * names stop following the ids, and to mistake one case for the other would release the wrong disk.
 */
export function releaseProblems(slots: readonly DiskSlot[], released: readonly ReleasedDisk[]): string[] {
  const isMisnumbered = inOrderOfIds(slots).some(
    ({ spec }, place) => (hardDiskNumber(spec?.name) ?? place + 1) !== place + 1,
  );
  return released.flatMap(({ disk, slot }) => {
    if (slot === undefined && isMisnumbered) {
      return (
        `the names of its disks do not follow their ids, so it is unclear where disk ${disk} of \`releasedDisks\` is or was. ` +
        "Give that entry a `slot`: 1 for SCSI(0:1), and so on, and one less than the unit from SCSI(0:8) on."
      );
    }
    if (slot === undefined || slots[slot]?.id === disk) return [];
    return `releasedDisks gives disk ${disk} the slot ${slot}, which is another entry's or past the last. Correct it.`;
  });
}

/** Where a slot lies, unless the VM came with a disk there. */
export function scsiAddress(slot: number): string {
  const unit = slot % DISKS_PER_SCSI_CONTROLLER;
  return `scsi:${Math.floor(slot / DISKS_PER_SCSI_CONTROLLER)}:${unit < SCSI_CONTROLLER_UNIT ? unit : unit + 1}`;
}

export function isLeaving(disk: DiskSlot): disk is DiskSlot & { readonly action: "delete" | "detach" } {
  return disk.action === "delete" || disk.action === "detach";
}

export function diskSlotProblems(slots: readonly DiskSlot[]): string[] {
  const [boot] = slots;
  const problems: string[] = [];
  if (boot && isLeaving(boot)) {
    problems.push(
      `releasedDisks names disk ${boot.id}, which would be the boot disk. Check the id, or decommission the VM.`,
    );
  }
  for (const { id } of slots.filter(({ action, spec }) => action === "keep" && !spec)) {
    problems.push(
      `releasedDisks keeps disk ${id}, which NetBox does not have. Keep its record until it is detached. ` +
        'If it has been, change the entry\'s action to "detach".',
    );
  }
  if (slots.length > MAX_SLOTS) {
    problems.push(`${slots.length} disks, released ones included, and vSphere has ${MAX_SLOTS} slots. Use fewer.`);
  }
  return problems;
}
