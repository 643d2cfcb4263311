/** A static route. Addresses here and below are checked and in canonical form. */
export interface Route {
  /** Destination prefix, such as `203.0.113.0/24`. */
  readonly to: string;
  /** The next hop, of the same family as `to`. */
  readonly via: string;
}

/** The addressing of one interface, as the guest configures it. */
export interface InterfaceAddressing {
  /** The name in NetBox: any text. The guest finds a NIC by its MAC, not by this. */
  readonly name: string;
  /**
   * The largest packet in bytes, such as 9000.
   * @default - the guest's own, usually 1500
   */
  readonly mtu?: number;
  /**
   * Static addresses of both families with their prefix lengths. The first of a family is its main one.
   * @default - none
   */
  readonly addresses?: readonly string[];
  /**
   * Asks for an IPv4 address by DHCP.
   * @default false
   */
  readonly dhcp4?: boolean;
  /**
   * Asks for an IPv6 address by DHCPv6, for which FreeBSD has no client.
   * @default false
   */
  readonly dhcp6?: boolean;
  /**
   * Takes an IPv6 address from router advertisements.
   * @default false
   */
  readonly slaac?: boolean;
  /**
   * The IPv4 default gateway, where it is on this interface. A guest can have one.
   * @default - none
   */
  readonly gateway4?: string;
  /**
   * The IPv6 default gateway, where it is on this interface. A guest can have one.
   * @default - none
   */
  readonly gateway6?: string;
  /**
   * Static routes whose next hops are on this interface.
   * @default - none
   */
  readonly routes?: readonly Route[];
}

/** A tagged VLAN that the guest puts on top of a NIC. */
export interface HostVlan extends InterfaceAddressing {
  /** The 802.1Q tag. */
  readonly vid: number;
}

/** One NIC. */
export interface HostInterface extends InterfaceAddressing {
  /** Lower case, with colons. */
  readonly mac: string;
  /**
   * Tagged VLANs that the guest puts on top of it.
   * @default - none
   */
  readonly vlans?: readonly HostVlan[];
}

/** One virtual disk. */
export interface HostDisk {
  /**
   * The name in NetBox, which is its key in the `disks` setting.
   * @default - none
   */
  readonly name?: string;
  /** Its controller, bus and unit: `scsi:0:1` for what vCenter shows as SCSI(0:1). */
  readonly address: string;
  /** Its size, by which a disk that has grown is noticed. */
  readonly sizeGiB: number;
}

/** What a guest is told about itself. */
export interface Host {
  /** cloud-init's instance id. A change would rerun the first boot and replace the SSH host keys. */
  readonly instanceId: string;
  /** The name in NetBox: any text, from which the host name is taken unless the settings give one. */
  readonly name: string;
  /** The OS as the site spells it, such as `freebsd14` or `Ubuntu 24.04`. */
  readonly os: string;
  /** Its NICs, in the order that vSphere has them. */
  readonly interfaces: readonly HostInterface[];
  /**
   * The first is the boot disk.
   * @default - none are known
   */
  readonly disks?: readonly HostDisk[];
}
