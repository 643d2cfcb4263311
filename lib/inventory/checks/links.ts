import type { InterfaceAddressing, Route } from "../../../templates/host";
import { VSPHERE_LIMITS } from "../../input/limits";
import { show } from "../../input/values";
import { type Cidr, formatCidr, isLinkLocal, parseCidr, specialUse } from "../../input/ip";
import type { AddressRecord, InterfaceRecord } from "../records";
import { compact } from "./compact";
import type { VmCheck } from "./vm-check";

/** Such an address moves between hosts, so it is for their failover software to bring up. */
const SHARED_ROLES = new Set(["anycast", "carp", "glbp", "hsrp", "vip", "vrrp"]);
const LEAST_MTU = 68;

/** A NIC or VLAN while its addressing is worked out. */
export interface Link {
  readonly record: InterfaceRecord;
  readonly where: string;
  /** Whether the guest configures it. */
  readonly up: boolean;
  readonly addresses: { readonly cidr: Cidr; readonly record: AddressRecord }[];
  readonly sharedAddresses: Cidr[];
  readonly routes: Route[];
  /** An address could not be read, so nobody knows what it reaches. */
  invalid?: true;
  dhcp4?: true;
  dhcp6?: true;
  slaac?: true;
  gateway4?: string;
  gateway6?: string;
}

export function checkLink(check: VmCheck, record: InterfaceRecord, up: boolean): Link {
  const link: Link = { record, where: `interface ${record.name}`, up, addresses: [], sharedAddresses: [], routes: [] };
  if (!up) return link;
  const { mtu = LEAST_MTU } = record;
  if (mtu < LEAST_MTU || mtu > VSPHERE_LIMITS.mtu) {
    check.report(`mtu is ${mtu}. Make it ${LEAST_MTU} to ${VSPHERE_LIMITS.mtu}, or leave it empty.`, link.where);
  }
  for (const address of record.addresses) if (address.status !== "deprecated") addAddress(check, link, address);
  return link;
}

function addAddress(check: VmCheck, link: Link, record: AddressRecord): void {
  const { address, status } = record;
  const word = address.toLowerCase();
  const cidr = parseCidr(address);
  const refuse = (problem: string): void => {
    link.invalid = true;
    check.report(`address ${show(address)} ${problem}`, link.where);
  };

  if (word === "dhcp" || word === "dhcp4") link.dhcp4 = true;
  else if (word === "dhcp6" || word === "slaac") link[word] = true;
  else if (!cidr) refuse("is not an IP address with a prefix length. Write it like 192.0.2.10/24.");
  else if (status === "dhcp") link[`dhcp${cidr.family}`] = true;
  else if (status === "slaac" && cidr.family === 4) refuse("has the status slaac, which is for IPv6. Change it.");
  else if (status === "slaac") link.slaac = true;
  else {
    const special = specialUse(cidr);
    if (special) refuse(`is ${special}. Give the interface a host's address.`);
    else addStatic(check, link, cidr, record);
  }
}

function addStatic(check: VmCheck, link: Link, cidr: Cidr, record: AddressRecord): void {
  const { role = "", vrf } = record;
  const shared = SHARED_ROLES.has(role);
  if (shared) link.sharedAddresses.push(cidr);
  else link.addresses.push({ cidr, record });
  if (isLinkLocal(cidr) || cidr.text.startsWith("169.254.")) return;
  const key = vrf ? `${cidr.text} ${vrf.id ?? vrf.name ?? vrf.slug}` : cidr.text;
  // VMs that run with one address already, as in isolated networks, get no twin from us.
  const claim = { vm: check.reference, where: link.where, value: cidr.text, shared: shared || check.isForeign };
  check.rules.claims.add("address", key, claim);
}

export function toAddressing(link: Link): InterfaceAddressing {
  return compact({
    name: link.record.name,
    mtu: link.up ? link.record.mtu : undefined,
    addresses: link.addresses.map(({ cidr }) => formatCidr(cidr)),
    dhcp4: link.dhcp4,
    dhcp6: link.dhcp6,
    slaac: link.slaac,
    gateway4: link.gateway4,
    gateway6: link.gateway6,
    routes: link.routes.length > 0 ? link.routes : undefined,
  });
}
