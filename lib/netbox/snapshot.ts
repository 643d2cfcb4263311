export const SNAPSHOT_FORMAT = "netbox-vsphere-snapshot";
export const SNAPSHOT_VERSION = 1;

/** One object as NetBox's REST API gives it, less the fields that this library does not read. */
export interface NetboxObject {
  readonly id: number;
  readonly [field: string]: unknown;
}

/** What `netbox-vsphere pull` writes and `loadInventory` reads. Every list is in the order of its ids. */
export interface Snapshot {
  readonly format: "netbox-vsphere-snapshot";
  readonly version: 1;
  readonly netbox: {
    /** Decides the unit of disk sizes. */
    readonly version: string;
    /** The base of links to NetBox's pages, with no trailing slash. */
    readonly url: string;
    /** The schema id of the branch that was read. Absent for main. */
    readonly branch?: string;
  };
  /** What the pull was limited to. */
  readonly selection?: {
    readonly filters?: Readonly<Record<string, readonly string[]>>;
    /** Absent where every key of the config contexts was kept. */
    readonly context_keys?: readonly string[];
  };
  readonly virtual_machines: readonly NetboxObject[];
  readonly interfaces: readonly NetboxObject[];
  /** Those of the interfaces above, and those tagged as gateways, whatever they are assigned to. */
  readonly ip_addresses: readonly NetboxObject[];
  readonly virtual_disks: readonly NetboxObject[];
  readonly clusters: readonly NetboxObject[];
  /** Those that hold an address of the interfaces above. */
  readonly prefixes: readonly NetboxObject[];
}
