import type { TerraformProvider } from "cdktf";
import type { HostInterface } from "../../../templates/host";
import type { Origin } from "../../fleet/origin";
import type { VmOptions } from "../../fleet/vm-options";
import type { GuestOs, GuestSettings } from "../../guest";
import type { RenderedGuest } from "../../guest/renderer";
import type { WindowsGuest } from "../../guest/windows/customization";
import type { ICompute } from "../cluster";
import type { IDatastore, IDatastoreCluster } from "../datastore";
import type { INetwork } from "../network";
import type { ITemplate } from "../template";

/** One virtual disk of a {@link Vm}. */
export interface VmDisk {
  /** Its key in `guest.disks`. @default - none, and the guest leaves it alone */
  readonly name?: string;
  /** A whole number. A disk can grow, and never shrink. */
  readonly sizeGiB: number;
  /**
   * Its place, from 0 for the boot disk, which decides its label and its SCSI unit. State the slots before you take a
   * disk out of the middle of the list.
   * @default - its position in the list
   */
  readonly slot?: number;
  /**
   * Where its file is. A VM on a datastore cluster cannot have this.
   * @default - the VM's
   */
  readonly datastore?: IDatastore;
  /**
   * The id of its VM storage policy, not the name.
   * @default - the VM's
   */
  readonly storagePolicyId?: string;
  /** Lets a later apply detach the disk, and keeps its file when the VM is destroyed. @default false */
  readonly keepOnRemove?: boolean;
}

/** Permission for a disk to leave its VM. Without it, such a plan fails. */
export interface ReleasedSlot {
  /** The `slot` that the disk had, from 1. The boot disk cannot be released. */
  readonly slot: number;
  /** `detach` needs an earlier apply with `keepOnRemove` on that disk. */
  readonly action: "delete" | "detach";
}

/** One NIC of a {@link Vm}, with the addresses that its guest gives it. */
export interface VmInterface extends Omit<HostInterface, "mac"> {
  /** The port group that it is connected to. */
  readonly network: INetwork;
  /**
   * A static MAC address, such as `00:50:56:00:00:01`.
   * @default - a locally administered address, chosen when the VM is built
   */
  readonly mac?: string;
}

/** An ISO file on a datastore. */
export interface VmIso {
  /** The datastore that holds the file. */
  readonly datastore: IDatastore;
  /** On that datastore, such as `iso/rescue-web1.iso`. */
  readonly path: string;
}

/**
 * How user data gets to the guest. `cloudinit_config` keeps it readable in the synthesized JSON; `inline` renders the
 * same parts at synthesis, which makes plans faster and needs no cloudinit provider.
 */
export type UserDataMode = "cloudinit_config" | "inline";

/** All that one VM is built from. A `Fleet` takes these from NetBox. */
export interface VmProps extends VmOptions {
  /** The name in vCenter, and the guest's host name unless `guest` gives one. */
  readonly name: string;
  /** A `Cluster`, a `StandaloneHost` or a `ResourcePool`. */
  readonly compute: ICompute;
  /** Where its files go, and each disk that names no datastore of its own. */
  readonly datastore: IDatastore | IDatastoreCluster;
  /** What it is cloned from. A change touches no existing VM. */
  readonly template: ITemplate;
  /** Virtual CPUs in all: a multiple of `hardware.coresPerSocket`. */
  readonly cpus: number;
  /** Its memory, such as 4096 for 4 GiB. */
  readonly memoryMiB: number;
  /** The first is the boot disk. */
  readonly disks: readonly VmDisk[];
  /**
   * Disks that may leave the VM, now that they are out of `disks`.
   * @default - a plan that takes a disk away fails
   */
  readonly releasedSlots?: readonly ReleasedSlot[];
  /** One to ten NICs. vSphere pairs them by position. */
  readonly interfaces: readonly VmInterface[];
  /** A name such as `freebsd14`, or a `GuestOs`. @default - the template's */
  readonly os?: GuestOs | string;
  /**
   * Users, packages and the rest, for its first boot. A guest with cloud-init needs a user who can log in.
   * @default - none
   */
  readonly guest?: GuestSettings;
  /**
   * How user data gets to the guest. `inline` makes plans faster, and needs no cloudinit provider.
   * @default "cloudinit_config"
   */
  readonly userData?: UserDataMode;
  /** The path of an existing folder below the datacenter's VM folder. @default - that folder itself */
  readonly folder?: string;
  /**
   * The id of a VM storage policy, for the VM and each disk that has none of its own.
   * @default - vCenter chooses
   */
  readonly storagePolicyId?: string;
  /**
   * Values by attribute id. Where there is a map, the provider clears every other attribute of the VM.
   * @default - attributes are left alone
   */
  readonly customAttributes?: Readonly<Record<string, string>>;
  /**
   * An ISO file to attach as a CD-ROM.
   * @default - none
   */
  readonly iso?: VmIso;
  /** Leaves an existing VM exactly as it is, and refuses to build a new one. @default false */
  readonly hold?: boolean;
  /**
   * The provider of its vCenter, where the stack has several.
   * @default - the stack's vSphere provider
   */
  readonly provider?: TerraformProvider;
  /** @internal */
  readonly fleet?: FleetMembership;
}

/** @internal What a fleet has settled about one of its VMs before it makes the construct. */
export interface FleetMembership {
  readonly resourceName: string;
  /** Absent for an adopted VM. */
  readonly guest?: RenderedGuest | WindowsGuest;
  /** Absent for a VM that this library built. */
  readonly origin?: Origin;
  /** Why it must not be cloned. */
  readonly refusal?: string;
  readonly inLargeStack: boolean;
  readonly firstNote?: string;
  readonly dependsOn?: readonly string[];
}
