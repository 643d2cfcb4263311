import type { Fields } from "../input/values";
import type { NamedObject, VmSummary } from "./vm-spec";

/** What every record has, whichever format it came in. */
export interface NetboxRecord {
  /** With choices unwrapped to their values. */
  readonly customFields: Fields;
  readonly tags: readonly NamedObject[];
  /** The record as the input has it, unchecked. */
  readonly raw: Fields;
}

export interface VlanRecord {
  readonly vid?: number;
  readonly name?: string;
}

export interface PrefixRecord extends NetboxRecord {
  /** Such as `192.0.2.0/24`. */
  readonly prefix: string;
  readonly vlan?: VlanRecord;
}

export interface AddressRecord extends NetboxRecord {
  /** Such as `192.0.2.11/24`. A keyed file may give `dhcp`, `dhcp6` or `slaac` in its place. */
  readonly address: string;
  readonly status: string;
  readonly role?: string;
  readonly vrf?: NamedObject;
  /** The prefixes of its VRF that hold it, the narrowest first. */
  readonly prefixes: readonly PrefixRecord[];
  /** The addresses in its subnet and VRF that have the tag `gateway`. */
  readonly taggedGateways: readonly string[];
}

export interface InterfaceRecord extends NetboxRecord {
  readonly id: number;
  readonly name: string;
  readonly enabled: boolean;
  readonly mtu?: number;
  /** The primary MAC or, where none is primary, all of them. */
  readonly macs: readonly string[];
  /** The interface that this is a sub-interface of. */
  readonly parent?: NamedObject;
  readonly untaggedVlan?: VlanRecord;
  readonly taggedVlans: readonly VlanRecord[];
  /** The VM's primary addresses first, then in the order of their ids. */
  readonly addresses: readonly AddressRecord[];
}

export interface DiskRecord extends NetboxRecord {
  readonly id: number;
  readonly name?: string;
}

export interface ClusterRecord extends NetboxRecord {
  readonly group?: NamedObject;
  readonly type?: NamedObject;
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
