import { pairDisks } from "../../inventory/running/devices";
import { DISCOVER_AGAIN } from "../../inventory/running/match";
import { wholeGiB } from "../../inventory/running/sizes";
import type { VmSpec } from "../../inventory/vm-spec";
import type { DiscoveredDisk, DiscoveredVm } from "../../vcenter/discovery";
import { isLeaving, type DiskSlot } from "../disk-slots";
import type { ExistingDisk } from "../origin";
import { nextAddress, unitNumberOf } from "../disk-address";

export interface RunningDisks {
  /** In the order of the provider's state, since `ignore_changes` goes by position. */
  readonly slots: readonly DiskSlot[];
  /** By slot. */
  readonly existing: readonly ExistingDisk[];
  /** Those of the VM that NetBox lacks. */
  readonly unrecorded: readonly DiscoveredDisk[];
  readonly problems: readonly string[];
}

/** Gives each disk the label and address that it runs with, and each new one those that vCenter would give it. */
export function runningDisks(spec: VmSpec, slots: readonly DiskSlot[], machine: DiscoveredVm): RunningDisks {
  const pairs = pairDisks(spec.disks, machine.disks);
  const runningAs = ({ spec: disk }: DiskSlot): DiscoveredDisk | undefined => disk && pairs.get(disk);
  const unitOf = (slot: DiskSlot): number => unitNumberOf(runningAs(slot)?.address ?? "");
  const running = slots.filter(runningAs).sort((a, b) => unitOf(a) - unitOf(b));
  const others = slots.filter((slot) => !runningAs(slot)).sort((a, b) => Number(isLeaving(a)) - Number(isLeaving(b)));

  const existing: ExistingDisk[] = [];
  const problems: string[] = [];
  const labels = new Set(machine.disks.map(({ label }) => label));
  let last = machine.disks.map(({ address }) => address).sort((a, b) => unitNumberOf(b) - unitNumberOf(a))[0];
  for (const slot of [...running, ...others]) {
    const disk = runningAs(slot);
    const address = disk?.address ?? (last = last && nextAddress(last));
    if (address === undefined && !isLeaving(slot)) {
      problems.push(
        `its last controller has no unit left for disk ${slot.spec?.name ?? slot.id}. ` +
          `Add the disk in vCenter, and ${DISCOVER_AGAIN}.`,
      );
    }
    if (disk && isLeaving(slot) && wholeGiB(disk) !== slot.spec?.sizeGiB) {
      // vCenter hands a label on to the next disk once its own has left.
      problems.push(
        `releasedDisks names disk ${slot.id}, and ${disk.label} in vCenter has another size. If the released disk ` +
          "is gone, delete its record and name the others as vCenter does. If not, correct its size.",
      );
    }
    existing[slot.slot] = { label: disk?.label ?? nextLabel(labels), address };
  }
  const paired = new Set(pairs.values());
  const unrecorded = machine.disks.filter((disk) => !paired.has(disk));
  return { slots: [...running, ...others], existing, unrecorded, problems };
}

function nextLabel(taken: Set<string>): string {
  let number = taken.size + 1;
  while (taken.has(`Hard disk ${number}`)) number++;
  taken.add(`Hard disk ${number}`);
  return `Hard disk ${number}`;
}
