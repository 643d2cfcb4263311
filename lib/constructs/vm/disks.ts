import type { VirtualMachineDisk } from "@cdktf/provider-vsphere/lib/virtual-machine";
import type { Postcondition } from "cdktf";
import { splitAddress, unitNumberOf, type ControllerType } from "../../fleet/disk-address";
import { DISKS_PER_SCSI_CONTROLLER, scsiAddress } from "../../fleet/disk-slots";
import { literal } from "../text/literal";
import type { ReleasedSlot, VmProps } from "./vm-props";

interface DiskAddress {
  readonly label: string;
  readonly address: string;
  readonly controllerType: ControllerType;
  readonly unitNumber: number;
}

// The provider pairs disks by label: a new label would delete the old disk.
export function addressOf(slot: number, { fleet }: VmProps): DiskAddress {
  const { label = `Hard disk ${slot + 1}`, address = scsiAddress(slot) } = fleet?.origin?.disks[slot] ?? {};
  return { label, address, controllerType: splitAddress(address).type, unitNumber: unitNumberOf(address) };
}

export function slotsOf({ disks }: VmProps): number[] {
  return disks.map((disk, position) => disk.slot ?? position);
}

export function diskBlocks(props: VmProps): VirtualMachineDisk[] {
  const { datastore, template, storagePolicyId } = props;
  const shared = "datastoreId" in datastore ? datastore : undefined;
  return props.disks.map((disk, position) => {
    const { label, controllerType, unitNumber } = addressOf(disk.slot ?? position, props);
    return {
      label: literal(label),
      size: disk.sizeGiB,
      unitNumber,
      controllerType: controllerType === "scsi" ? undefined : controllerType,
      datastoreId: (disk.datastore ?? shared)?.datastoreId,
      storagePolicyId: disk.storagePolicyId ?? storagePolicyId,
      thinProvisioned: template.thinProvisioned,
      eagerlyScrub: template.eagerlyScrub,
      keepOnRemove: disk.keepOnRemove,
    };
  });
}

/** Released slots count too: one controller fewer would cost a reboot. */
export function scsiControllerCount(props: VmProps): number | undefined {
  const slots = [...slotsOf(props), ...(props.releasedSlots ?? []).map(({ slot }) => slot)];
  const count = Math.floor(Math.max(...slots) / DISKS_PER_SCSI_CONTROLLER) + 1;
  return count > 1 ? count : undefined;
}

/** The provider drops a disk in an in-place update, which `prevent_destroy` cannot see. It plans it under these labels. */
export const LEAVING = { delete: "<deleted>", detach: "<remove, keep disk>" } as const;

/** An expression that says whether `disk` leaves as one of these releases allows. */
export function isLeavingFrom(releases: readonly ReleasedSlot[], props: VmProps): string {
  const allowed = releases.map(({ slot, action }) => {
    const { controllerType, unitNumber } = addressOf(slot, props);
    return `"${LEAVING[action]} ${controllerType} ${unitNumber}"`;
  });
  return `contains([${allowed.join(", ")}], join(" ", [disk.label, disk.controller_type, disk.unit_number]))`;
}

export function noDiskLeavesUnreleased(props: VmProps): Postcondition {
  const stays = `!contains(["${LEAVING.delete}", "${LEAVING.detach}"], disk.label)`;
  const mayGo = props.releasedSlots?.length ? ` || ${isLeavingFrom(props.releasedSlots, props)}` : "";
  return {
    condition: `\${alltrue([for disk in self.disk : ${stays}${mayGo}])}`,
    // Short and with no reference, since OpenTofu parses and evaluates it for every VM.
    errorMessage:
      `This plan would take a disk from ${literal(props.name)}. To keep it, record it in NetBox. ` +
      'To remove it, see "Releasing a disk" in the manual.',
  };
}

/** Moving a disk to another unit shuts the VM down, and may change what the guest calls it. */
export function noDiskChangesAddress(props: VmProps): Postcondition {
  const disks = slotsOf(props).map((slot) => addressOf(slot, props));
  const addresses = literal(JSON.stringify(Object.fromEntries(disks.map(({ label, address }) => [label, address]))));
  const found = 'coalesce(disk.device_address, "new")';
  return {
    condition: `\${alltrue([for disk in self.disk : contains(["new", lookup(${addresses}, disk.label, ${found})], ${found})])}`,
    errorMessage: "This plan would move a disk of ${self.name}. Give each disk's label and address in `adopt`.",
  };
}
