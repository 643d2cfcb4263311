import type { Postcondition } from "cdktf";
import { scsiAddress } from "../../fleet/disk-slots";
import { literal } from "../text/literal";
import { addressOf, LEAVING, slotsOf } from "./disks";
import type { VmProps } from "./vm-props";

// The provider calls a disk that was added in vCenter `orphaned_disk_0` for ever, and no configuration may. But a block
// whose label is ignored takes the label at its position in the state. That is safe for the last block alone: an
// earlier one would take its neighbour's as soon as a disk before it had gone.

/** Whether the blocks are in the state's order, with no gap. */
function canTakeOver(props: VmProps): boolean {
  const isInOrder = (slot: number, position: number): boolean =>
    slot === position && addressOf(slot, props).address === scsiAddress(slot);
  return props.disks.length > 1 && slotsOf(props).every(isInOrder);
}

/** What to ignore so that the last disk may be one that was added in vCenter. */
export function addedDiskSettings(props: VmProps): string[] {
  if (!canTakeOver(props)) return [];
  const last = `disk[${props.disks.length - 1}]`;
  return [`${last}.label`, ...(props.disks.at(-1)?.keepOnRemove ? [] : [`${last}.keep_on_remove`])];
}

export function addedDiskChecks(props: VmProps): Postcondition[] {
  const vm = literal(props.name);
  const disks = slotsOf(props).map((slot) => addressOf(slot, props));
  const last = canTakeOver(props) ? disks.pop() : undefined;
  const checks: Postcondition[] = [];
  if (last) {
    const { unitNumber, address } = last;
    const isThere = `coalesce(disk.device_address, "${address}") == "${address}"`;
    checks.push({
      condition: `\${alltrue([for disk in self.disk : ${isThere} if disk.unit_number == ${unitNumber} && disk.controller_type == "scsi"])}`,
      errorMessage:
        `This plan would move a disk of ${vm} to ${address}, with a shutdown. Put it there in vCenter, ` +
        "or give each disk's label and address in `adopt`.",
    });
  }
  const earlier = disks.slice(1).map(({ address }) => address);
  if (earlier.length > 0) {
    checks.push({
      condition: `\${!anytrue([for disk in self.disk : contains(${JSON.stringify(earlier)}, coalesce(disk.device_address, "new")) if disk.label == "${LEAVING.detach}"])}`,
      errorMessage:
        `A recorded disk of ${vm} was added in vCenter, and is not recognised by itself. ` +
        'Give the VM `ignoreChanges: ["disk[N].label", "disk[N].keep_on_remove"]`, where the boot disk is 0.',
    });
  }
  return checks;
}
