import { type Fields, readFields, toText } from "../../input/values";
import { parseHost } from "../../input/ip";
import { compareIds, compareNaturally } from "../order";
import type { Problem } from "../problem";
import type { AddressRecord, ClusterRecord, DiskRecord, InterfaceRecord, VmRecord } from "../records";
import type { NamedObject } from "../vm-spec";
import type { Entry, Row } from "./input";
import type { Ipam } from "./ipam";
import { addressSchema, diskSchema, interfaceSchema, sortTags, vmSchema } from "./schemas";

export interface InterfaceRow extends Row {
  readonly addresses: readonly Fields[];
}

/** A VM with its parts, as a format has joined them. */
export interface VmRow extends Row {
  readonly url?: string;
  readonly interfaces: readonly InterfaceRow[];
  readonly disks: readonly Row[];
  readonly cluster?: ClusterRecord;
  /** For those that `fields` does not have. */
  readonly references?: Pick<VmRecord, "cluster" | "site" | "tenant" | "role" | "platform">;
}

export type Problems = Omit<Problem, "vm">[];
type Report = (message: string) => void;

const NO_FIELDS: Fields = Object.freeze({});
const NONE: readonly never[] = Object.freeze([]);

export function describePart(kind: "interface" | "disk", { id, fields }: Row): string {
  return `${kind} ${toText(fields.name) ?? id}`;
}

/** Reads one VM, adding to the problems that its format has found. */
export function readEntry(row: VmRow, problems: Problems, ipam?: Ipam): Entry {
  const reporter = (kind: "interface" | "disk", part: Row): Report => {
    return (message) => problems.push({ where: describePart(kind, part), message });
  };
  const vm = readFields(vmSchema, row.fields, (message) => problems.push({ message }));
  if (vm.name === undefined) problems.push({ message: "name is missing. Give the VM a name." });

  const primaryAddresses = [vm.primary_ip4 ?? (vm.primary_ip6 ? undefined : vm.primary_ip), vm.primary_ip6].filter(
    (address) => address !== undefined,
  );
  const disks = row.disks.map((disk) => readDisk(disk, reporter("disk", disk))).sort(compareIds);
  const interfaces = row.interfaces
    .map((nic) => readInterface(nic, primaryAddresses, reporter("interface", nic), ipam))
    .sort((a, b) => compareNaturally(a.name, b.name) || compareIds(a, b));
  return {
    problems,
    vm: {
      id: row.id,
      name: vm.name ?? "unnamed",
      url: row.url,
      status: vm.status ?? "",
      cluster: vm.cluster ?? row.references?.cluster,
      clusterRecord: row.cluster,
      site: vm.site ?? row.references?.site ?? row.cluster?.site,
      tenant: vm.tenant ?? row.references?.tenant,
      role: vm.role ?? row.references?.role,
      platform: vm.platform ?? row.references?.platform,
      device: vm.device,
      tags: sortTags(vm.tags ?? []),
      customFields: vm.custom_fields ?? NO_FIELDS,
      configContext: vm.config_context ?? NO_FIELDS,
      primaryAddresses,
      interfaces,
      disks,
      diskIds: disks.map(({ id }) => id),
      raw: row.fields,
    },
  };
}

function readDisk({ id, fields }: Row, report: Report): DiskRecord {
  const { name, tags, custom_fields } = readFields(diskSchema, fields, report);
  return { id, name, tags: sortTags(tags ?? []), customFields: custom_fields ?? NO_FIELDS, raw: fields };
}

function readInterface(row: InterfaceRow, primaries: readonly string[], report: Report, ipam?: Ipam): InterfaceRecord {
  const nic = readFields(interfaceSchema, row.fields, report);
  if (nic.name === undefined) report("name is missing. Give the interface a name, such as eth0.");

  // NetBox gives each address a VRF of its own. A keyed file may give one for the whole interface.
  const addresses = row.addresses.map((fields) => readAddress(fields, ipam ? undefined : nic.vrf, report, ipam));
  const rank = ({ address }: AddressRecord): number =>
    primaries.some((primary) => parseHost(primary)?.text === parseHost(address)?.text) ? 0 : 1;
  return {
    id: row.id,
    name: nic.name ?? String(row.id),
    enabled: nic.enabled ?? true,
    mtu: nic.mtu,
    macs: nic.mac_address === undefined ? (nic.mac_addresses?.sort() ?? NONE) : [nic.mac_address],
    parent: nic.parent,
    untaggedVlan: nic.untagged_vlan,
    taggedVlans: nic.tagged_vlans ?? NONE,
    addresses: addresses.sort((a, b) => rank(a) - rank(b)),
    tags: sortTags(nic.tags ?? []),
    customFields: nic.custom_fields ?? NO_FIELDS,
    raw: row.fields,
  };
}

function readAddress(fields: Fields, defaultVrf: NamedObject | undefined, report: Report, ipam?: Ipam): AddressRecord {
  const {
    address = "",
    status,
    role,
    vrf = defaultVrf,
    tags,
    custom_fields,
  } = readFields(addressSchema, fields, report);
  const surroundings = ipam?.around(address, vrf);
  return {
    address,
    status: status ?? "active",
    role,
    vrf,
    prefixes: surroundings?.prefixes ?? NONE,
    taggedGateways: surroundings?.taggedGateways ?? NONE,
    tags: sortTags(tags ?? []),
    customFields: custom_fields ?? NO_FIELDS,
    raw: fields,
  };
}
