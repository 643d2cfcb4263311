/** The fields to keep of an object, or of each object in a list. `true` keeps a value whole. */
export interface Fields {
  readonly [field: string]: true | Fields;
}

const reference: Fields = { id: true, name: true, slug: true };
const choice: Fields = { value: true };
const address: Fields = { id: true, address: true };
const vlan: Fields = { id: true, vid: true, name: true };
const mac: Fields = { id: true, mac_address: true };
const extensible: Fields = { id: true, tags: reference, custom_fields: true };

/** What a snapshot keeps of each kind of object. A field that a version of NetBox lacks is left out. */
export const FIELDS = {
  virtual_machines: {
    ...extensible,
    name: true,
    status: choice,
    description: true,
    serial: true,
    site: reference,
    cluster: reference,
    device: reference,
    role: reference,
    tenant: reference,
    platform: reference,
    primary_ip4: address,
    primary_ip6: address,
    vcpus: true,
    memory: true,
    disk: true,
    config_context: true,
  },
  interfaces: {
    ...extensible,
    virtual_machine: { id: true },
    name: true,
    description: true,
    enabled: true,
    parent: reference,
    bridge: reference,
    mtu: true,
    mac_address: true,
    mac_addresses: mac,
    mode: choice,
    untagged_vlan: vlan,
    tagged_vlans: vlan,
    vrf: reference,
  },
  ip_addresses: {
    ...extensible,
    address: true,
    status: choice,
    role: choice,
    vrf: reference,
    dns_name: true,
    assigned_object_type: true,
    assigned_object_id: true,
  },
  virtual_disks: { ...extensible, virtual_machine: { id: true }, name: true, description: true, size: true },
  clusters: {
    ...extensible,
    name: true,
    type: reference,
    group: reference,
    tenant: reference,
    site: reference,
    scope_type: true,
    scope: reference,
  },
  prefixes: { ...extensible, prefix: true, status: choice, vrf: reference, vlan },
} as const satisfies Record<string, Fields>;

/** One of a snapshot's lists. */
export type Kind = keyof typeof FIELDS;

/** Fields that are read to notice missing rows, and not kept. */
export const COUNTERS: Partial<Record<Kind, readonly string[]>> = {
  virtual_machines: ["interface_count", "virtual_disk_count"],
  interfaces: ["count_ipaddresses"],
};

/** Below `/api/`. */
export const ENDPOINTS: Readonly<Record<Kind, string>> = {
  virtual_machines: "virtualization/virtual-machines/",
  interfaces: "virtualization/interfaces/",
  ip_addresses: "ipam/ip-addresses/",
  virtual_disks: "virtualization/virtual-disks/",
  clusters: "virtualization/clusters/",
  prefixes: "ipam/prefixes/",
};
