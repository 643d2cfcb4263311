import type { Blueprint } from "../../fleet/blueprint";
import { isLeaving, type DiskSlot } from "../../fleet/disk-slots";
import { isDerivedMac } from "../../inventory/mac";
import type { DiskSpec } from "../../inventory/vm-spec";
import { Template, type ITemplate, type TemplateName } from "../template";
import type { VmDisk, VmProps } from "../vm/vm-props";
import type { FleetProps } from "./fleet-props";
import type { Lookups } from "./lookups";
import type { SharedReferences } from "./shared-objects";

/** An adopted VM is never cloned, and keeps the hardware that a template would give it. */
const NO_TEMPLATE = Template.fromAttributes({ templateId: "", guestId: "otherGuest64" });

/** What the names in a blueprint stand for in its stack. */
export interface VmReferences {
  /** Absent for an adopted VM. */
  readonly template?: TemplateName | ITemplate;
  readonly resourceName: string;
  readonly lookups: Lookups;
  readonly shared: SharedReferences;
  readonly inLargeStack: boolean;
}

/** Puts constructs in the place of a blueprint's names. */
export function vmPropsOf(blueprint: Blueprint, props: FleetProps, references: VmReferences): VmProps {
  const { spec, placement, options, disks, guest, origin, rescue } = blueprint;
  const { resourceName, template, lookups, shared, inLargeStack } = references;
  return {
    hardware: options.hardware,
    linkedClone: options.linkedClone,
    waitForNetworkMinutes: options.waitForNetworkMinutes,
    shutdownTimeoutMinutes: options.shutdownTimeoutMinutes,
    extraConfig: options.extraConfig,
    ignoreChanges: options.ignoreChanges,
    note: options.note,
    name: spec.vsphereName,
    compute: lookups.compute(placement),
    datastore: lookups.storage(placement),
    storagePolicyId: placement.storagePolicy && lookups.storagePolicyId(placement.storagePolicy),
    folder: placement.folder,
    template: template ? lookups.template(template) : NO_TEMPLATE,
    cpus: spec.cpus,
    memoryMiB: spec.memoryMiB,
    disks: disks.flatMap((disk) => (disk.spec && !isLeaving(disk) ? diskOf(disk, disk.spec, lookups) : [])),
    releasedSlots: disks.filter(isLeaving),
    interfaces: blueprint.interfaces.map((nic) => ({
      name: nic.name,
      network: lookups.network(nic),
      // An adopted VM has MACs of its own, and a derived one would read as a disagreement.
      mac: origin?.kind === "adopted" && isDerivedMac(nic.mac, nic.id) ? undefined : nic.mac,
    })),
    iso: rescue && { datastore: lookups.datastore(rescue.datastore), path: rescue.path },
    tagIds: shared.tagIds,
    customAttributes: shared.customAttributes,
    hold: spec.treatment === "hold",
    userData: props.userData,
    provider: props.provider,
    fleet: {
      resourceName,
      guest: guest ?? blueprint.windows,
      origin,
      refusal: blueprint.refusal,
      inLargeStack,
      firstNote: spec.url && `Managed from NetBox: ${spec.url}`,
      dependsOn: shared.dependsOn,
    },
  };
}

function diskOf({ slot, action }: DiskSlot, spec: DiskSpec, lookups: Lookups): VmDisk {
  return {
    slot,
    sizeGiB: spec.sizeGiB,
    datastore: spec.datastore ? lookups.datastore(spec.datastore) : undefined,
    storagePolicyId: spec.storagePolicy && lookups.storagePolicyId(spec.storagePolicy),
    keepOnRemove: action === "keep" || undefined,
  };
}
