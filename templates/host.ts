/** A static route. Addresses here and below are checked and in canonical form. */
export interface Route {
  /** Destination prefix, such as `203.0.113.0/24`. */
  readonly to: string;
  /** Next hop. */
  readonly via: string;
}

/** The addressing of one interface, as the guest configures it. */
export interface InterfaceAddressing {
  /** The name in NetBox: any text. The guest finds a NIC by its MAC, not by this. */
  readonly name: string;
  readonly mtu?: number;
  /** Static addresses of both families with their prefix lengths. The first of a family is its main one. */
  readonly addresses?: readonly string[];
  readonly dhcp4?: boolean;
  readonly dhcp6?: boolean;
  readonly slaac?: boolean;
  /** The default gateways, where they are on this interface. */
  readonly gateway4?: string;
  readonly gateway6?: string;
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
  readonly interfaces: readonly HostInterface[];
  /**
   * The first is the boot disk.
   * @default - none are known
   */
  readonly disks?: readonly HostDisk[];
}
