import type { VirtualMachineConfig } from "@cdktf/provider-vsphere/lib/virtual-machine";
import { storedName } from "../../vsphere-name";
import { literal, literalMap } from "../text/literal";
import { TPM_VERSION } from "./birth-settings";
import { diskBlocks, scsiControllerCount } from "./disks";
import { lifecycleOf } from "./lifecycle";
import type { VmProps } from "./vm-props";

export function resourceConfig(props: VmProps, macs: readonly string[]): VirtualMachineConfig {
  const { compute, datastore, template, hardware = {}, fleet, iso } = props;
  const isAdopted = fleet?.origin?.kind === "adopted";
  const cdroms = [
    ...(hardware.clientCdrom ? [{ clientDevice: true }] : []),
    ...(iso ? [{ datastoreId: iso.datastore.datastoreId, path: literal(iso.path) }] : []),
  ];
  const refusal = whyNotCloned(props);
  return {
    name: literal(storedName(props.name)),
    folder: ifGiven(props.folder, literal),
    annotation: ifGiven(props.note ?? fleet?.firstNote, literal),
    tags: props.tagIds && [...props.tagIds],
    customAttributes: ifGiven(props.customAttributes, literalMap),

    resourcePoolId: compute.resourcePoolId,
    hostSystemId: compute.hostId,
    ...("datastoreId" in datastore
      ? { datastoreId: datastore.datastoreId }
      : { datastoreClusterId: datastore.datastoreClusterId }),
    storagePolicyId: props.storagePolicyId,

    clone: { templateUuid: refusal ? `none: ${refusal}` : template.templateId, linkedClone: props.linkedClone },
    guestId: template.guestId,
    firmware: template.firmware,
    efiSecureBootEnabled: template.secureBoot,
    scsiType: template.scsiType,

    numCpus: props.cpus,
    memory: props.memoryMiB,
    numCoresPerSocket: hardware.coresPerSocket,
    cpuHotAddEnabled: hardware.cpuHotAdd,
    memoryHotAddEnabled: hardware.memoryHotAdd,
    cpuReservation: hardware.cpuReservationMhz,
    memoryReservation: hardware.memoryReservationMiB,
    vtpm: hardware.tpm ? { version: TPM_VERSION } : undefined,

    scsiControllerCount: scsiControllerCount(props),
    disk: diskBlocks(props),
    cdrom: cdroms.length > 0 ? cdroms : undefined,
    networkInterface: props.interfaces.map(({ network, mac }, index) => ({
      networkId: network.networkId,
      ...((mac ?? !isAdopted) && { useStaticMac: true, macAddress: macs[index] }),
    })),

    waitForGuestNetTimeout: props.waitForNetworkMinutes ?? 0,
    shutdownWaitTimeout: props.shutdownTimeoutMinutes,
    lifecycle: lifecycleOf(props),
    provider: props.provider,
  };
}

/**
 * OpenTofu cannot be told to keep a VM yet never create it. So the reason stands where the template's UUID goes: it is
 * ignored on an existing VM, and quoted by the error that stops the plan of a new one.
 */
function whyNotCloned({ hold, fleet, template, disks, linkedClone }: VmProps): string | undefined {
  const { diskGiB = 0, linkable = true } = template;
  if (fleet?.origin?.kind === "adopted") {
    return "this VM is adopted and cannot be rebuilt. Restore it, or decommission it and add a new record";
  }
  if (hold) return "this VM is on hold but does not exist. Make it active to build it, or decommissioning";
  if (fleet?.refusal) return literal(fleet.refusal);
  if ((disks[0]?.sizeGiB ?? 0) < diskGiB) return `the boot disk is smaller than its template. Give it ${diskGiB} GiB`;
  if (linkedClone && !linkable) return "this template can have no linked clones. Turn linkedClone off";
  return undefined;
}

function ifGiven<T, U>(value: T | undefined, convert: (value: T) => U): U | undefined {
  return value === undefined ? undefined : convert(value);
}
