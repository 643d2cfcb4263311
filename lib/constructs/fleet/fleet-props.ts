import type { TerraformProvider } from "cdktf";
import type { Construct } from "constructs";
import type { GuestDefaults, GuestOs, GuestSettings } from "../../guest";
import type { Inventory } from "../../inventory/inventory";
import type { Placement, VmSpec } from "../../inventory/vm-spec";
import type { ICompute } from "../cluster";
import type { IDatastore } from "../datastore";
import type { INetwork } from "../network";
import type { ISwitch } from "../switch";
import type { ITemplate, TemplateName } from "../template";
import type { ExistingDisk } from "../../fleet/origin";
import type { Vm } from "../vm/vm";
import type { UserDataMode, VmOptions } from "../vm/vm-props";
import type { FleetShare } from "../../fleet/settle";

/** A template's name or path, one that a construct made, or a function that makes one in the fleet's stack. */
export type TemplateSource = string | TemplateName | ITemplate | ((scope: Construct) => ITemplate);

/** What `perVm` can say about one VM. It wins over NetBox, which wins over the fleet's props. */
export interface VmSettings extends VmOptions {
  readonly placement?: Placement;
  readonly guest?: GuestSettings;
  /** The key into `templates`. @default - the VM's OS */
  readonly template?: string;
  /** VMs of one cluster that share this key are kept on different hosts. */
  readonly antiAffinityKey?: string;
}

/** How to find a running VM and tell its devices apart. */
export interface AdoptOptions {
  /**
   * Its path in vCenter today, such as `/dc-01/vm/prod/web1`.
   * @default - its datacenter, folder and name as the fleet would give them
   */
  readonly path?: string;
  /**
   * Its disks, in the order of their ids in NetBox.
   * @default - `Hard disk 1` at SCSI(0:0), `Hard disk 2` at SCSI(0:1), and so on
   */
  readonly disks?: readonly ExistingDisk[];
  /**
   * The ids of its interfaces in NetBox, in the order of its network adapters. Others follow them.
   * @default - in natural name order
   */
  readonly interfaces?: readonly number[];
}

/** A state whose VMs were made by one `vsphere_virtual_machine` with `for_each` over NetBox ids. */
export interface FromLoop {
  /** The VMs that the loop made: their ids, or a test such as `(vm) => vm.id <= 1234`. */
  readonly vms: readonly number[] | ((vm: VmSpec) => boolean);
  /** The name of the loop's resource. @default "vm" */
  readonly resource?: string;
  /** The label of its one disk. @default "tfd0" */
  readonly diskLabel?: string;
}

export interface ReleasedDisk {
  /** The VM's id in NetBox. */
  readonly vm: number;
  /** The virtual disk's id in NetBox. */
  readonly disk: number;
  /** `delete` destroys its data. To leave its file on the datastore, apply with `keep`, and then with `detach`. */
  readonly action: "delete" | "keep" | "detach";
}

/** An ISO file that a VM can be booted from. */
export interface RescueIso {
  readonly datastore: string;
  /** On that datastore, such as `iso/rescue-web1.iso`. */
  readonly path: string;
}

/** What vCenter has already. The provider cannot ask, and fails to make an object twice. */
export interface ExistingObjects {
  /** Paths of VM folders, or `true` for all. */
  readonly folders?: boolean | readonly string[];
  /** The category of `vsphereTags` and all its tags. */
  readonly tags?: boolean;
  /** Names of custom attributes, or `true` for all. */
  readonly customAttributes?: boolean | readonly string[];
}

export interface FleetProps extends Omit<VmOptions, "note"> {
  readonly inventory: Inventory;
  /** For VMs whose placement names none. */
  readonly datacenter?: string;
  /** What to clone for each OS. */
  readonly templates: Readonly<Record<string, TemplateSource>>;
  /** Users, packages and the rest, for every guest. */
  readonly guest?: GuestDefaults;
  /** Your own OS families, tried before the built-in ones. */
  readonly operatingSystems?: readonly GuestOs[];
  /** @default "cloudinit_config" */
  readonly userData?: UserDataMode;
  /** Where a VM goes when NetBox does not say. */
  readonly placement?: Placement;

  /** Settings for one VM. */
  readonly perVm?: (vm: VmSpec) => VmSettings | undefined;
  /** Called with each finished construct, whose `resource` takes any override. */
  readonly customize?: (vm: Vm, spec: VmSpec) => void;

  /** Clusters that another construct or stack made, by the name that NetBox gives. The rest are looked up. */
  readonly clusters?: Readonly<Record<string, ICompute>>;
  /** The same for datastores. */
  readonly datastores?: Readonly<Record<string, IDatastore>>;
  /** The same for switches. Names like `vSwitch0` are `Switch.STANDARD` unless they are here. */
  readonly switches?: Readonly<Record<string, ISwitch>>;
  /** The same for port groups, by `switch/name` or by name alone. */
  readonly networks?: Readonly<Record<string, INetwork>>;

  /**
   * Gives each VM its NetBox tags, in this category. The provider then takes every other tag off those VMs.
   * @default - tags are left alone
   */
  readonly vsphereTags?: { readonly category: string };
  /**
   * Custom attributes by name, each from a NetBox custom field or a function. The provider then clears all others.
   * @default - attributes are left alone
   */
  readonly customAttributes?: Readonly<Record<string, string | ((vm: VmSpec) => string | undefined)>>;
  /** @default - folders, tags and custom attributes are all made */
  readonly existing?: ExistingObjects;
  /** Keeps a VM off rather than beside another of its anti-affinity key. @default false */
  readonly mandatoryAntiAffinity?: boolean;

  /** VMs that already run in vCenter: their ids, or a function. An adopted VM stays in this setting for life. */
  readonly adopt?: readonly number[] | ((vm: VmSpec) => boolean | AdoptOptions | undefined);
  /** Takes over the state of a `for_each` loop. Its VMs stay in this setting for life. */
  readonly fromLoop?: FromLoop;
  /** Ids of VMs to stop managing. They keep running. */
  readonly forget?: readonly number[];
  /** Disks that may leave their VMs. An entry stays as long as its VM, since it holds the disk's slot. */
  readonly releasedDisks?: readonly ReleasedDisk[];
  /** ISO files to attach, by the VM's id. */
  readonly rescue?: Readonly<Record<number, RescueIso>>;

  /**
   * Stops any plan from which a VM or disk has vanished. Turn it off only in a lab, where `tofu destroy` should work.
   * @default true
   */
  readonly protect?: boolean;
  /**
   * The file that an apply writes for Ansible, relative to where `tofu` runs.
   * @default - `ansible-inventory.json`, if the stack has the local provider
   */
  readonly ansibleInventory?: string | false;
  /** @default - the stack's vSphere provider */
  readonly provider?: TerraformProvider;
  /** @internal */
  readonly share?: (fleet: Construct) => FleetShare;
}
