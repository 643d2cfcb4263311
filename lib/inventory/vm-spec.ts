import type { HostInterface } from "../../templates/host";
import type { DiscoveredVm } from "../vcenter/discovery";
import type { VmReference } from "./problem";

/** A NetBox object that a VM refers to. Keyed files often give only its id or only its name. */
export interface NamedObject {
  readonly id?: number;
  readonly name?: string;
  readonly slug?: string;
}

/** What a status means: `build` and keep in step, `hold` as it is, `skip` building, or `destroy`. */
export type Treatment = "build" | "hold" | "skip" | "destroy";

/** What is known of every VM, however incomplete its record. */
export interface VmSummary extends VmReference {
  /** NetBox's status, in lower case. */
  readonly status: string;
  readonly cluster?: NamedObject;
  readonly site?: NamedObject;
  readonly tenant?: NamedObject;
  readonly role?: NamedObject;
  readonly platform?: NamedObject;
  /** Sorted. */
  readonly tags: readonly NamedObject[];
  /** With choices unwrapped to their values. */
  readonly customFields: Readonly<Record<string, unknown>>;
  readonly configContext: Readonly<Record<string, unknown>>;
  /** Ids of its virtual disks, ascending. Empty where NetBox gives only a total size. */
  readonly diskIds: readonly number[];
}

/** Where in vCenter a VM goes, by name. What is absent here, a `Fleet`'s props supply. */
export interface Placement {
  readonly datacenter?: string;
  /** A compute cluster. */
  readonly cluster?: string;
  /** A standalone host, which takes the place of `cluster`. */
  readonly host?: string;
  /** A path below the root pool of the cluster or host, such as `prod/web`. */
  readonly resourcePool?: string;
  /** A path below the datacenter's VM folder, such as `prod/web`. */
  readonly folder?: string;
  readonly datastore?: string;
  /** A datastore cluster, which takes the place of `datastore`. */
  readonly datastoreCluster?: string;
  readonly storagePolicy?: string;
}

/** Virtual hardware that NetBox has no fields for. */
export interface Hardware {
  /** @default 1 */
  readonly coresPerSocket?: number;
  /** Lets CPUs be added without a reboot, where the guest can take them. @default false */
  readonly cpuHotAdd?: boolean;
  /** Lets memory be added without a reboot, where the guest can take it. @default false */
  readonly memoryHotAdd?: boolean;
  /** @default 0 */
  readonly cpuReservationMhz?: number;
  /** @default 0 */
  readonly memoryReservationMiB?: number;
  /**
   * Declares a TPM, which needs EFI firmware. Any update deletes one that was never declared. Turning this off again
   * removes none.
   * @default - none, but a Windows VM gets its template's
   */
  readonly tpm?: boolean;
  /** A CD-ROM drive on the client device, without which a VM with vApp ISO transport cannot be planned. @default false */
  readonly clientCdrom?: boolean;
}

export interface DiskSpec {
  /** The virtual disk's id in NetBox. Absent where NetBox gives only the VM's total size. */
  readonly id?: number;
  readonly name?: string;
  readonly sizeGiB: number;
  /** @default - the VM's */
  readonly datastore?: string;
  /** @default - the VM's */
  readonly storagePolicy?: string;
  /** Where the guest mounts it. @default - as the guest settings say */
  readonly mount?: string;
}

export interface InterfaceSpec extends HostInterface {
  /** The interface's id in NetBox. */
  readonly id: number;
  /** Port group name. */
  readonly network: string;
  /** Distributed switch name. Absent for a standard port group, or one whose name is unique. */
  readonly switch?: string;
}

/** The VM that a record stands for, as `netbox-vsphere discover` found it. */
export interface RunningVm {
  /** Such as `/dc-01/vm/prod/web1`. */
  readonly path: string;
  /** Its BIOS UUID. */
  readonly uuid: string;
  /** Whether this library built it, for this record or another. */
  readonly built: boolean;
  /** @internal */
  readonly machine: DiscoveredVm;
  /** @internal */
  readonly matchedBy: "UUID" | "MAC" | "name";
  /** @internal For each of its NICs, the interface's id and whether NetBox leaves its port group open. */
  readonly nics: readonly ({ readonly interface: number; readonly isKept: boolean } | undefined)[];
}

/** A complete, checked VM. */
export interface VmSpec extends VmSummary {
  readonly treatment: "build" | "hold";
  /** The name in vCenter. */
  readonly vsphereName: string;
  /** The key into a fleet's `templates`. */
  readonly os: string;
  readonly cpus: number;
  readonly memoryMiB: number;
  /** At least one, in the order of their ids, or of their numbers where they are called `Hard disk N`. The first is the boot disk. */
  readonly disks: readonly DiskSpec[];
  /** One to ten NICs, in the order that `interfaceOrder` gives. */
  readonly interfaces: readonly InterfaceSpec[];
  /** Without its prefix length; IPv4 where there is a choice. */
  readonly primaryAddress?: string;
  readonly placement: Placement;
  readonly hardware: Hardware;
  /** VMs of one cluster that share this key are kept on different hosts. */
  readonly antiAffinityKey?: string;
  /** Guest settings from the config context, which the guest's own schema checks. */
  readonly guest?: unknown;
  /** @internal What in its record shows that its machine exists. */
  readonly runningSign?: string;
  /** Absent without a discovery, and for a VM that is not in it. */
  readonly running?: RunningVm;
  /** @internal The sizes that NetBox leaves in doubt, so that an existing VM keeps its own. */
  readonly asItRuns?: readonly ("cpus" | "memory" | "disks")[];
  /** @internal Its cluster or host follows from its device alone. */
  readonly isPlacedByDevice?: boolean;
}
