// What `netbox-vsphere discover` writes. Users commit the file: add optional fields, and never change one.
//
// A `name` is as the vSphere Client shows it. A path (`path`, `folder`, `pool`) is as the API stores it, with `%2f`,
// `%5c` and `%25` for a slash, a backslash and a percent sign in a name. An `id` is vCenter's, such as `vm-42`.

export const DISCOVERY_FORMAT = "netbox-vsphere-discovery";
export const DISCOVERY_VERSION = 1;

/** What one vCenter holds. */
export interface Discovery {
  readonly format: typeof DISCOVERY_FORMAT;
  readonly version: typeof DISCOVERY_VERSION;
  /** `server` is as `VSPHERE_SERVER` gave it. `uuid` tells vCenters apart, whatever they are called. */
  readonly vcenter: { readonly server: string; readonly uuid: string; readonly version: string };
  readonly datacenters: readonly DiscoveredDatacenter[];
  /** By path, without templates. */
  readonly vms: readonly DiscoveredVm[];
  readonly templates: readonly DiscoveredVm[];
  /** VMs whose settings vCenter cannot give, as on a lost datastore. They exist all the same. */
  readonly unreadableVms: readonly UnreadableVm[];
  readonly libraryItems: readonly DiscoveredLibraryItem[];
  readonly tagCategories: readonly DiscoveredTagCategory[];
  /** The custom attributes that a VM can have. Their values are not read. */
  readonly attributes: readonly string[];
  /** The names of the storage policies. Absent where the login may not read them. */
  readonly storagePolicies?: readonly string[];
}

export interface DiscoveredDatacenter {
  readonly name: string;
  /** `/dc-01`, or `/europe/dc-01` in a folder. */
  readonly path: string;
  /** Paths below its VM folder. */
  readonly folders: readonly string[];
  /** Standalone hosts too, each as a cluster of its own name. */
  readonly clusters: readonly DiscoveredCluster[];
  readonly datastores: readonly DiscoveredDatastore[];
  readonly datastoreClusters: readonly { readonly name: string; readonly id: string; readonly storageDrs: boolean }[];
  /** Without uplinks. */
  readonly portGroups: readonly DiscoveredPortGroup[];
}

export interface DiscoveredCluster {
  readonly name: string;
  readonly id: string;
  /** A host that is in no cluster. */
  readonly standalone: boolean;
  readonly drs: boolean;
  readonly hosts: readonly { readonly name: string; readonly id: string }[];
  /** Paths below the root pool, whose own is empty. vApps are among them. */
  readonly pools: readonly { readonly path: string; readonly id: string }[];
}

export interface DiscoveredDatastore {
  readonly name: string;
  readonly id: string;
  readonly datastoreCluster?: string;
}

export interface DiscoveredPortGroup {
  readonly name: string;
  readonly id: string;
  /** The distributed switch. Absent for a standard port group and an NSX segment. */
  readonly switch?: string;
  /** 0 where it is untagged. Absent where it is a private VLAN, is unknown, or differs from host to host. */
  readonly vlan?: number | "trunk";
}

/** Where a VM is. */
export interface VmLocation {
  readonly name: string;
  readonly id: string;
  /** What the provider imports it by: `/dc-01/vm/Linux/web02`. */
  readonly path: string;
  /** The datacenter's name. */
  readonly datacenter: string;
  /** Below the datacenter's VM folder, and empty at the top. For a VM in a vApp, the vApp's folder. */
  readonly folder: string;
  /** Absent on a standalone host. */
  readonly cluster?: string;
  readonly host?: string;
  /** Below the root pool, and empty in it. Absent for a template. */
  readonly pool?: string;
  /** Its pool is a vApp. */
  readonly inVApp?: boolean;
}

export interface UnreadableVm extends VmLocation {
  readonly uuid?: string;
  readonly instanceUuid?: string;
  /** vCenter's word: `disconnected`, `orphaned`, `inaccessible` or `invalid`; else `unreadable`. */
  readonly state: string;
}

export interface DiscoveredVm extends VmLocation {
  /** The BIOS UUID, in lower case, which is the provider's id. A copied VM can share it. */
  readonly uuid: string;
  /** Unique in this vCenter. */
  readonly instanceUuid: string;
  /** It carries the mark that this library gives a new VM. So does a copy of such a VM. */
  readonly built: boolean;
  /** The NetBox id of the record that it was built for. */
  readonly builtFor?: number;
  /** The extension that owns it, such as `com.vmware.vim.eam` for a vCLS agent. */
  readonly managedBy?: string;
  readonly power: "on" | "off" | "suspended";
  /** Where its configuration file is. */
  readonly datastore: string;
  readonly datastoreCluster?: string;
  readonly storagePolicy?: string;
  readonly guestId: string;
  readonly firmware: string;
  readonly secureBoot: boolean;
  readonly cpus: number;
  readonly coresPerSocket: number;
  readonly cpuHotAdd: boolean;
  readonly memoryMiB: number;
  readonly memoryHotAdd: boolean;
  readonly controllers: readonly DiscoveredController[];
  /** SCSI, then SATA, IDE and NVMe; then by bus and unit. */
  readonly disks: readonly DiscoveredDisk[];
  /** In the order of the provider's `network_interface` blocks. */
  readonly nics: readonly DiscoveredNic[];
  /** What backs each drive. */
  readonly cdroms: readonly ("client" | "iso" | "host")[];
  readonly tpm: boolean;
  /** How many it has. */
  readonly snapshots: number;
  /**
   * Present where vApp options are on. With `properties`, cloud-init finds an OVF environment and looks no further.
   * The transport `iso` needs a client CD-ROM.
   */
  readonly vApp?: { readonly transports: readonly string[]; readonly properties: readonly string[] };
  readonly tags: readonly { readonly category: string; readonly name: string }[];
}

export interface DiscoveredController {
  /** `scsi:0`, `sata:0` or `nvme:0`. IDE controllers, which every VM has, are left out. */
  readonly address: string;
  /** For SCSI, as the provider's `scsi_type`: `pvscsi`, `lsilogic`, `lsilogic-sas` or `buslogic`. */
  readonly type?: string;
  /** For SCSI: `noSharing`, `virtualSharing` or `physicalSharing`. */
  readonly sharing?: string;
}

export interface DiscoveredDisk {
  /** `Hard disk 1` */
  readonly label: string;
  /** `scsi:0:8`, with the unit as vSphere counts it. */
  readonly address: string;
  readonly bytes: number;
  readonly datastore: string;
  readonly provisioning: "thin" | "lazy" | "eager";
  /** It is no plain virtual disk, but a raw device mapping, say. The provider cannot manage it. */
  readonly raw?: boolean;
  /** It is a snapshot's or a linked clone's delta, and cannot grow. */
  readonly delta?: boolean;
  /** Several VMs may write to it. */
  readonly multiWriter?: boolean;
}

export interface DiscoveredNic {
  /** `Network adapter 1` */
  readonly label: string;
  /** In lower case. Empty until vSphere has generated one. */
  readonly mac: string;
  /** Someone set the MAC, rather than vSphere. */
  readonly staticMac: boolean;
  /** As the provider's `adapter_type`: `vmxnet3`, `e1000`, `e1000e` or `sriov`; else vSphere's own word. */
  readonly adapterType: string;
  /** Absent where its network no longer exists. */
  readonly portGroup?: string;
  /** The `id` of one of the datacenter's `portGroups`, which has the VLAN. */
  readonly portGroupId?: string;
  readonly switch?: string;
}

export interface DiscoveredLibraryItem {
  readonly library: string;
  readonly name: string;
  readonly id: string;
  /** `ovf`, `vm-template`, `iso` or another. */
  readonly type: string;
}

export interface DiscoveredTagCategory {
  readonly name: string;
  /** Whether an object can have several of its tags. */
  readonly multiple: boolean;
  /** Whether its tags can be given to VMs. */
  readonly forVms: boolean;
  readonly tags: readonly string[];
}
