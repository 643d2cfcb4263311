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

export interface VmDisk {
  /** Its key in `guest.disks`. @default - none, and the guest leaves it alone */
  readonly name?: string;
  readonly sizeGiB: number;
  /**
   * Its place, from 0 for the boot disk, which decides its label and its SCSI unit. State the slots before you take a
   * disk out of the middle of the list.
   * @default - its position in the list
   */
  readonly slot?: number;
  /** @default - the VM's */
  readonly datastore?: IDatastore;
  /** @default - the VM's */
  readonly storagePolicyId?: string;
  /** Lets a later apply detach the disk, and keeps its file when the VM is destroyed. @default false */
  readonly keepOnRemove?: boolean;
}

/** Permission for a disk to leave its VM. Without it, such a plan fails. */
export interface ReleasedSlot {
  readonly slot: number;
  /** `detach` needs an earlier apply with `keepOnRemove` on that disk. */
  readonly action: "delete" | "detach";
}

export interface VmInterface extends Omit<HostInterface, "mac"> {
  readonly network: INetwork;
  /** @default - a locally administered address, chosen when the VM is built */
  readonly mac?: string;
}

/** An ISO file on a datastore. */
export interface VmIso {
  readonly datastore: IDatastore;
  readonly path: string;
}

/**
 * How user data gets to the guest. `cloudinit_config` keeps it readable in the synthesized JSON; `inline` renders the
 * same parts at synthesis, which makes plans faster and needs no cloudinit provider.
 */
export type UserDataMode = "cloudinit_config" | "inline";

export interface VmProps extends VmOptions {
  /** The name in vCenter, and the guest's host name unless `guest` gives one. */
  readonly name: string;
  /** A `Cluster`, a `StandaloneHost` or a `ResourcePool`. */
  readonly compute: ICompute;
  readonly datastore: IDatastore | IDatastoreCluster;
  readonly template: ITemplate;
  readonly cpus: number;
  readonly memoryMiB: number;
  /** The first is the boot disk. */
  readonly disks: readonly VmDisk[];
  readonly releasedSlots?: readonly ReleasedSlot[];
  /** One to ten NICs. vSphere pairs them by position. */
  readonly interfaces: readonly VmInterface[];
  /** A name such as `freebsd14`, or a `GuestOs`. @default - the template's */
  readonly os?: GuestOs | string;
  readonly guest?: GuestSettings;
  /** @default "cloudinit_config" */
  readonly userData?: UserDataMode;
  /** The path of an existing folder below the datacenter's VM folder. @default - that folder itself */
  readonly folder?: string;
  readonly storagePolicyId?: string;
  /**
   * Values by attribute id. Where there is a map, the provider clears every other attribute of the VM.
   * @default - attributes are left alone
   */
  readonly customAttributes?: Readonly<Record<string, string>>;
  /** Attached as a CD-ROM. */
  readonly iso?: VmIso;
  /** Leaves an existing VM exactly as it is, and refuses to build a new one. @default false */
  readonly hold?: boolean;
  /** @default - the stack's vSphere provider */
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
  readonly firstNote?: string;
  readonly dependsOn?: readonly string[];
}
