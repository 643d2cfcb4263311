import type { Fields } from "../input/values";
import type { NamedObject, VmSummary } from "./vm-spec";

/** What every record has, whichever format it came in. */
export interface NetboxRecord {
  /** With choices unwrapped to their values. */
  readonly customFields: Fields;
  /** Its own tags, and none of a related object. */
  readonly tags: readonly NamedObject[];
  /** The record as the input has it, unchecked. */
  readonly raw: Fields;
}

/** A VLAN that an interface or a prefix refers to. A keyed file may give only its number or only its name. */
export interface VlanRecord {
  /** The 802.1Q tag, not the id in NetBox. */
  readonly vid?: number;
  /** The name in NetBox, which is by default the port group's too. */
  readonly name?: string;
}

/** A prefix in NetBox that holds an address of a VM. */
export interface PrefixRecord extends NetboxRecord {
  /** Such as `192.0.2.0/24`. */
  readonly prefix: string;
  /** The VLAN that NetBox assigns it to, if any. */
  readonly vlan?: VlanRecord;
}

/** An IP address that is assigned to an interface. */
export interface AddressRecord extends NetboxRecord {
  /** Such as `192.0.2.11/24`. A keyed file may give `dhcp`, `dhcp6` or `slaac` in its place. */
  readonly address: string;
  /** NetBox's status, such as `active`, `dhcp` or `slaac`. */
  readonly status: string;
  /** NetBox's role, such as `vip` or `carp`. Most addresses have none. */
  readonly role?: string;
  /** Absent for an address in the global table. */
  readonly vrf?: NamedObject;
  /** The prefixes of its VRF that hold it, the narrowest first. */
  readonly prefixes: readonly PrefixRecord[];
  /** The addresses in its subnet and VRF that have the tag `gateway`. */
  readonly taggedGateways: readonly string[];
}

/** A VM's interface in NetBox, before it is known whether it becomes a NIC. */
export interface InterfaceRecord extends NetboxRecord {
  /** The NetBox id, from which a MAC is derived where none is recorded. */
  readonly id: number;
  /** The name in NetBox, such as `vmx0`. */
  readonly name: string;
  /** NetBox's flag. It is true where the input does not say. */
  readonly enabled: boolean;
  /** In bytes. Absent where NetBox gives none. */
  readonly mtu?: number;
  /** The primary MAC or, where none is primary, all of them. */
  readonly macs: readonly string[];
  /** The interface that this is a sub-interface of. */
  readonly parent?: NamedObject;
  /** The VLAN that by default names its port group, or that a sub-interface is tagged with. */
  readonly untaggedVlan?: VlanRecord;
  /** The VLANs that NetBox lists as tagged on it. */
  readonly taggedVlans: readonly VlanRecord[];
  /** The VM's primary addresses first, then in the order of their ids. */
  readonly addresses: readonly AddressRecord[];
}

/** A VM's virtual disk in NetBox. Its size is in `raw`, in the input's own unit. */
export interface DiskRecord extends NetboxRecord {
  /** The NetBox id, by which `releasedDisks` names it. */
  readonly id: number;
  /** The name in NetBox, which is its key in `guest.disks`. */
  readonly name?: string;
}

/** A cluster in NetBox, whose custom fields can hold settings for its VMs. */
export interface ClusterRecord extends NetboxRecord {
  /** Its cluster group in NetBox, if any. */
  readonly group?: NamedObject;
  /** Its cluster type in NetBox, such as `VMware vSphere`. */
  readonly type?: NamedObject;
  /** The site that NetBox puts it in, if any. */
  readonly site?: NamedObject;
}

/** A VM with its parts joined, before it is checked: what conventions and selections are given. */
export interface VmRecord extends VmSummary, NetboxRecord {
  /** Its cluster's own record, where the input has one. */
  readonly clusterRecord?: ClusterRecord;
  /** The host that NetBox pins it to. */
  readonly device?: NamedObject;
  /** With their prefix lengths, IPv4 first. */
  readonly primaryAddresses: readonly string[];
  /** In natural name order. */
  readonly interfaces: readonly InterfaceRecord[];
  /** In the order of their ids. */
  readonly disks: readonly DiskRecord[];
}
