import type { HostInterface } from "../../templates/host";
import type { DiscoveredVm } from "../vcenter/discovery";
import type { VmReference } from "./problem";

/** A NetBox object that a VM refers to. Keyed files often give only its id or only its name. */
export interface NamedObject {
  /** The id in NetBox. */
  readonly id?: number;
  /** As NetBox shows it, such as `FreeBSD 14`. */
  readonly name?: string;
  /** As URLs and filters spell it, such as `freebsd-14`. Some kinds of object have none. */
  readonly slug?: string;
}

/** What a status means: `build` and keep in step, `hold` as it is, `skip` building, or `destroy`. */
export type Treatment = "build" | "hold" | "skip" | "destroy";

/** What is known of every VM, however incomplete its record. */
export interface VmSummary extends VmReference {
  /** NetBox's status, in lower case. */
  readonly status: string;
  /** Its cluster in NetBox, whose name in vCenter may be another. */
  readonly cluster?: NamedObject;
  /** Its site in NetBox, if any. */
  readonly site?: NamedObject;
  /** Its tenant in NetBox, if any. */
  readonly tenant?: NamedObject;
  /** Its role in NetBox, if any. */
  readonly role?: NamedObject;
  /** Its platform in NetBox, which can give its OS. */
  readonly platform?: NamedObject;
  /** Its tags in NetBox, sorted. */
  readonly tags: readonly NamedObject[];
  /** With choices unwrapped to their values. */
  readonly customFields: Readonly<Record<string, unknown>>;
  /** Its config contexts as NetBox merges them, less any keys that the pull dropped. */
  readonly configContext: Readonly<Record<string, unknown>>;
  /** Ids of its virtual disks, ascending. Empty where NetBox gives only a total size. */
  readonly diskIds: readonly number[];
}

/** Where in vCenter a VM goes, by name. What is absent here, a `Fleet`'s props supply. */
export interface Placement {
  /**
   * The datacenter in which the other names are looked up.
   * @default - the fleet's `datacenter`
   */
  readonly datacenter?: string;
  /**
   * A compute cluster.
   * @default - the fleet's
   */
  readonly cluster?: string;
  /**
   * A standalone host, which takes the place of `cluster`.
   * @default - the fleet's, if any
   */
  readonly host?: string;
  /**
   * A path below the root pool of the cluster or host, such as `prod/web`.
   * @default - the fleet's, or else the root pool
   */
  readonly resourcePool?: string;
  /**
   * A path below the datacenter's VM folder, such as `prod/web`.
   * @default - the fleet's, or else the VM folder itself
   */
  readonly folder?: string;
  /**
   * The datastore for the VM, and for each disk that has none of its own.
   * @default - the fleet's
   */
  readonly datastore?: string;
  /**
   * A datastore cluster, which takes the place of `datastore`.
   * @default - the fleet's, if any
   */
  readonly datastoreCluster?: string;
  /**
   * A VM storage policy, for the VM and each disk that has none of its own.
   * @default - the fleet's, or else vCenter chooses
   */
  readonly storagePolicy?: string;
}

/** Virtual hardware that NetBox has no fields for. */
export interface Hardware {
  /**
   * The VM's CPUs must be a multiple of it.
   * @default 1
   */
  readonly coresPerSocket?: number;
  /** Lets CPUs be added without a reboot, where the guest can take them. @default false */
  readonly cpuHotAdd?: boolean;
  /** Lets memory be added without a reboot, where the guest can take it. @default false */
  readonly memoryHotAdd?: boolean;
  /**
   * CPU time that the host guarantees the VM.
   * @default 0
   */
  readonly cpuReservationMhz?: number;
  /**
   * Memory that the host guarantees the VM: at most all that it has.
   * @default 0
   */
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

/** One checked disk of a VM. */
export interface DiskSpec {
  /** The virtual disk's id in NetBox. Absent where NetBox gives only the VM's total size. */
  readonly id?: number;
  /** The name in NetBox, which is its key in `guest.disks`. */
  readonly name?: string;
  /** Converted from the unit that the input uses. */
  readonly sizeGiB: number;
  /**
   * The name of the datastore that holds its file.
   * @default - the VM's
   */
  readonly datastore?: string;
  /**
   * The name of its VM storage policy.
   * @default - the VM's
   */
  readonly storagePolicy?: string;
  /** Where the guest mounts it. @default - as the guest settings say */
  readonly mount?: string;
}

/** One checked NIC of a VM, with its port group. */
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
  /** What its status means: `build` it and keep it in step, or `hold` it as it is. */
  readonly treatment: "build" | "hold";
  /** The name in vCenter. */
  readonly vsphereName: string;
  /** The key into a fleet's `templates`. */
  readonly os: string;
  /** Virtual CPUs in all, from NetBox's `vcpus`. */
  readonly cpus: number;
  /** Its memory, converted as `units` says. */
  readonly memoryMiB: number;
  /** At least one, in the order of their ids, or of their numbers where they are called `Hard disk N`. The first is the boot disk. */
  readonly disks: readonly DiskSpec[];
  /** One to ten NICs, in the order that `interfaceOrder` gives. */
  readonly interfaces: readonly InterfaceSpec[];
  /** Without its prefix length; IPv4 where there is a choice. */
  readonly primaryAddress?: string;
  /** Where in vCenter it goes, as far as the inventory says. */
  readonly placement: Placement;
  /** The sockets, hot-add, reservations and TPM that the inventory gives it. */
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
