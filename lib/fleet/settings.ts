import type { GuestDefaults, GuestOs, GuestSettings } from "../guest";
import type { GuestRecord } from "../guest/records";
import type { Inventory } from "../inventory/inventory";
import type { Placement, VmSpec } from "../inventory/vm-spec";
import type { ExistingDisk } from "./origin";
import type { VmOptions } from "./vm-options";

/** What `perVm` can say about one VM. It wins over NetBox, which wins over the fleet's props. */
export interface VmSettings extends VmOptions {
  /**
   * Where in vCenter it goes.
   * @default - as NetBox and the fleet's props say
   */
  readonly placement?: Placement;
  /**
   * The last layer of its guest settings.
   * @default - those of the fleet and the config context
   */
  readonly guest?: GuestSettings;
  /** The key into `templates`. @default - the VM's OS */
  readonly template?: string;
  /**
   * VMs of one cluster that share this key are kept on different hosts.
   * @default - the key that NetBox gives, if any
   */
  readonly antiAffinityKey?: string;
  /**
   * The ids of its interfaces in NetBox, in the order of its NICs. Others follow them. This also permits what a plan
   * otherwise refuses: a NIC that stood for one interface takes the network and MAC of another.
   * @default - the order of the inventory's `interfaceOrder`
   */
  readonly interfaces?: readonly number[];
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

/** Permission for a disk to leave a fleet's VM. Without it, such a plan fails. */
export interface ReleasedDisk {
  /** The VM's id in NetBox. */
  readonly vm: number;
  /** The virtual disk's id in NetBox. */
  readonly disk: number;
  /** `delete` destroys its data. To leave its file on the datastore, apply with `keep`, and then with `detach`. */
  readonly action: "delete" | "keep" | "detach";
  /**
   * The disk's place among those that the VM has had, where the boot disk's is 0. It is needed once the names
   * `Hard disk N` no longer follow the ids, as after a sync.
   * @default - its place in the order of the ids
   */
  readonly slot?: number;
}

/** An ISO file that a VM can be booted from. */
export interface RescueIso {
  /** The name of the datastore that holds the file. */
  readonly datastore: string;
  /** On that datastore, such as `iso/rescue-web1.iso`. */
  readonly path: string;
}

/** What a fleet needs to know of a template. */
export interface TemplateTraits {
  /** Absent for one that a construct made. */
  readonly name?: string;
  readonly os?: GuestOs | string;
}

/** All that decides what becomes of each VM. `FleetProps` has the same names, and says what each means. */
export interface FleetSettings extends Omit<VmOptions, "note"> {
  readonly inventory: Inventory;
  readonly datacenter?: string;
  /** By OS. Absent where there is no project to ask: templates and placement then go unchecked. */
  readonly templates?: ReadonlyMap<string, TemplateTraits>;
  readonly guest?: GuestDefaults;
  readonly operatingSystems?: readonly GuestOs[];
  readonly placement?: Placement;
  readonly perVm?: (vm: VmSpec) => VmSettings | undefined;
  /** Of these four only the names matter here: they are not looked up in vCenter. */
  readonly clusters?: object;
  readonly datastores?: object;
  readonly switches?: object;
  readonly networks?: object;
  readonly vsphereTags?: { readonly category: string };
  readonly customAttributes?: Readonly<Record<string, string | ((vm: VmSpec) => string | undefined)>>;
  readonly adopt?: "discovered" | readonly number[] | ((vm: VmSpec) => boolean | AdoptOptions | undefined);
  readonly fromLoop?: FromLoop;
  readonly forget?: readonly number[];
  readonly releasedDisks?: readonly ReleasedDisk[];
  readonly rescue?: Readonly<Record<number, RescueIso>>;
  readonly protect?: boolean;
  readonly buildStatuses?: readonly string[];
  /** The file of `guestRecords`, and what it holds. */
  readonly records?: { readonly file: string; readonly guests: ReadonlyMap<number, GuestRecord> };
  /** Whether text of the form `${TfToken[…]}` is a token that the app made. @default - none is */
  readonly isToken?: (text: string) => boolean;
}
