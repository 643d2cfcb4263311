import type { TerraformProvider } from "cdktf";
import type { Construct } from "constructs";
import type { AdoptOptions, FromLoop, ReleasedDisk, RescueIso, VmSettings } from "../../fleet/settings";
import type { VmOptions } from "../../fleet/vm-options";
import type { GuestDefaults, GuestOs } from "../../guest";
import type { Inventory } from "../../inventory/inventory";
import type { Placement, VmSpec } from "../../inventory/vm-spec";
import type { ICompute } from "../cluster";
import type { IDatastore } from "../datastore";
import type { INetwork } from "../network";
import type { ISwitch } from "../switch";
import type { ITemplate, TemplateName } from "../template";
import type { Vm } from "../vm/vm";
import type { UserDataMode } from "../vm/vm-props";
import type { FleetShare } from "./share";

/** A template's name or path, one that a construct made, or a function that makes one in the fleet's stack. */
export type TemplateSource = string | TemplateName | ITemplate | ((scope: Construct) => ITemplate);

/** What vCenter has already. The provider cannot ask, and fails to make an object twice. */
export interface ExistingObjects {
  /**
   * Paths of VM folders, or `true` for all.
   * @default - those in the discovery, if there is one
   */
  readonly folders?: boolean | readonly string[];
  /**
   * The category of `vsphereTags` and all its tags.
   * @default - those in the discovery, if there is one
   */
  readonly tags?: boolean;
  /**
   * Names of custom attributes, or `true` for all.
   * @default - those in the discovery, if there is one
   */
  readonly customAttributes?: boolean | readonly string[];
}

/** What a fleet needs besides its inventory. The options that it shares with a lone VM apply to each of its VMs. */
export interface FleetProps extends Omit<VmOptions, "note"> {
  /** The VMs to manage, from `loadInventory`, `parseInventory` or `fetchInventory`. */
  readonly inventory: Inventory;
  /**
   * The name of the datacenter, for VMs whose placement names none.
   * @default - each VM's placement must name one
   */
  readonly datacenter?: string;
  /** What to clone for each OS. */
  readonly templates: Readonly<Record<string, TemplateSource>>;
  /**
   * Users, packages and the rest, for every guest.
   * @default - only what config contexts and `perVm` give
   */
  readonly guest?: GuestDefaults;
  /**
   * Your own OS families, tried before the built-in ones.
   * @default - the built-in ones alone
   */
  readonly operatingSystems?: readonly GuestOs[];
  /**
   * How user data gets to the guests. `inline` makes plans faster, and needs no cloudinit provider.
   * @default "cloudinit_config"
   */
  readonly userData?: UserDataMode;
  /**
   * Where a VM goes when NetBox does not say.
   * @default - NetBox must give each VM a cluster and a datastore
   */
  readonly placement?: Placement;

  /**
   * Gives the settings of one VM, which win over NetBox and over these props.
   * @default - none
   */
  readonly perVm?: (vm: VmSpec) => VmSettings | undefined;
  /**
   * Called with each finished construct, whose `resource` takes any override.
   * @default - the constructs stay as they are made
   */
  readonly customize?: (vm: Vm, spec: VmSpec) => void;

  /**
   * Clusters that another construct or stack made, by the name that NetBox gives. The rest are looked up.
   * @default - all are looked up
   */
  readonly clusters?: Readonly<Record<string, ICompute>>;
  /**
   * Datastores that another construct or stack made, by the name that NetBox gives.
   * @default - all are looked up
   */
  readonly datastores?: Readonly<Record<string, IDatastore>>;
  /**
   * Switches that another construct or stack made, by name. Names like `vSwitch0` are `Switch.STANDARD` unless they are
   * here.
   * @default - the others are looked up
   */
  readonly switches?: Readonly<Record<string, ISwitch>>;
  /**
   * Port groups that another construct or stack made, by `switch/name` or by name alone.
   * @default - all are looked up
   */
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
  /**
   * The folders, tags and custom attributes that vCenter has already, so that the fleet does not make them.
   * @default - what the discovery has. All other folders, tags and custom attributes are made
   */
  readonly existing?: ExistingObjects;
  /** Keeps a VM off rather than beside another of its anti-affinity key. @default false */
  readonly mandatoryAntiAffinity?: boolean;

  /**
   * VMs that already run in vCenter: their ids, a function, or `"discovered"` for every record that matches a VM in the
   * inventory's discovery which this library did not build. An adopted VM stays in this setting for life.
   * @default - none
   */
  readonly adopt?: "discovered" | readonly number[] | ((vm: VmSpec) => boolean | AdoptOptions | undefined);
  /**
   * Takes over the state of a `for_each` loop. Its VMs stay in this setting for life.
   * @default - the state has no such loop
   */
  readonly fromLoop?: FromLoop;
  /**
   * Ids of VMs to stop managing. They keep running.
   * @default - none
   */
  readonly forget?: readonly number[];
  /**
   * Disks that may leave their VMs. An entry stays as long as its VM, since it holds the disk's slot.
   * @default - no disk may leave
   */
  readonly releasedDisks?: readonly ReleasedDisk[];
  /**
   * ISO files to attach, by the VM's id.
   * @default - none
   */
  readonly rescue?: Readonly<Record<number, RescueIso>>;

  /**
   * Stops any plan from which a VM or disk has vanished. Turn it off only in a lab, where `tofu destroy` should work.
   * @default true
   */
  readonly protect?: boolean;
  /**
   * The only statuses in which a VM is cloned, such as `["staged"]`. In any other, a VM that is in the state is managed
   * as usual, and a plan that would clone one fails.
   * @default - `staged`, and `active` unless the record shows that its machine exists
   */
  readonly buildStatuses?: readonly string[];
  /**
   * The file that an apply writes for Ansible, relative to where `tofu` runs.
   * @default - `ansible-inventory.json`, if the stack has the local provider
   */
  readonly ansibleInventory?: string | false;
  /**
   * The file in which `guest sync` and `guest accept` record what each guest has now. It belongs in git.
   * @default "guest-records.json"
   */
  readonly guestRecords?: string;
  /**
   * The provider of the fleet's vCenter, where the stack has several.
   * @default - the stack's vSphere provider
   */
  readonly provider?: TerraformProvider;
  /** @internal */
  readonly share?: (fleet: Construct) => FleetShare;
}
