export const SNAPSHOT_FORMAT = "netbox-vsphere-snapshot";
export const SNAPSHOT_VERSION = 1;

/** One object as NetBox's REST API gives it, less the fields that this library does not read. */
export interface NetboxObject {
  /** Unique among the objects of its kind. */
  readonly id: number;
  /** The other fields, by NetBox's own names. */
  readonly [field: string]: unknown;
}

/** What `netbox-vsphere pull` writes and `loadInventory` reads. Every list is in the order of its ids. */
export interface Snapshot {
  /** Tells a snapshot from any other JSON. */
  readonly format: "netbox-vsphere-snapshot";
  /** The version of this format, not NetBox's. */
  readonly version: 1;
  /** The server that it was pulled from. */
  readonly netbox: {
    /** Decides the unit of disk sizes. */
    readonly version: string;
    /** The base of links to NetBox's pages, with no trailing slash. */
    readonly url: string;
    /** The schema id of the branch that was read. Absent for main. */
    readonly branch?: string;
  };
  /** What the pull was limited to. Absent where it took everything. */
  readonly selection?: {
    readonly filters?: Readonly<Record<string, readonly string[]>>;
    /** Absent where every key of the config contexts was kept. */
    readonly context_keys?: readonly string[];
  };
  /** The VMs that the filters selected, with their config contexts. */
  readonly virtual_machines: readonly NetboxObject[];
  /** The interfaces of those VMs. */
  readonly interfaces: readonly NetboxObject[];
  /** Those of the interfaces above, and those tagged as gateways, whatever they are assigned to. */
  readonly ip_addresses: readonly NetboxObject[];
  /** The disks of those VMs. NetBox's version decides the unit of their sizes. */
  readonly virtual_disks: readonly NetboxObject[];
  /** The clusters of those VMs. */
  readonly clusters: readonly NetboxObject[];
  /** Those that hold an address of the interfaces above. */
  readonly prefixes: readonly NetboxObject[];
}
