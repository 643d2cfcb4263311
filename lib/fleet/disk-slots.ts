import type { DiskSpec, VmSpec } from "../inventory/vm-spec";
import type { ReleasedDisk } from "./settings";

/** Four SCSI controllers of 15 disks each. */
export const MAX_SLOTS = 60;
export const DISKS_PER_SCSI_CONTROLLER = 15;
/** The controller takes this unit itself. */
export const SCSI_CONTROLLER_UNIT = 7;

/** A place in the order of NetBox's disk ids. A released disk keeps its place, so that no later disk moves. */
export interface DiskSlot {
  readonly slot: number;
  /** Absent where NetBox gives only the VM's total size. */
  readonly id?: number;
  /** Absent where the record of a released disk is gone. */
  readonly spec?: DiskSpec;
  readonly action?: ReleasedDisk["action"];
}

export function diskSlots({ disks }: VmSpec, released: readonly ReleasedDisk[]): DiskSlot[] {
  const unrecorded = released.filter(({ disk }) => !disks.some(({ id }) => id === disk));
  return [...disks.map((spec) => ({ id: spec.id, spec })), ...unrecorded.map(({ disk }) => ({ id: disk }))]
    .sort((a, b) => (a.id ?? 0) - (b.id ?? 0))
    .map((found, slot) => ({ ...found, slot, action: released.find(({ disk }) => disk === found.id)?.action }));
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
    problems.push(`releasedDisks keeps disk ${id}, which NetBox does not have. Keep its record until it is detached.`);
  }
  if (slots.length > MAX_SLOTS) {
    problems.push(`${slots.length} disks, released ones included, and vSphere has ${MAX_SLOTS} slots. Use fewer.`);
  }
  return problems;
}
