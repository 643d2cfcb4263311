import type { Guest } from "../guest";
import type { HostInterface, InterfaceAddressing, Route } from "../host";
import { isIpv6, mtuOf, routesOf } from "../links";
import type { GuestSettings } from "../settings";
import type { Distribution } from "./distribution";

export interface Nameservers {
  readonly addresses: readonly string[];
  readonly search?: readonly string[];
}

export interface Addressing {
  readonly addresses?: readonly string[];
  readonly dhcp4?: boolean;
  readonly dhcp6?: boolean;
  readonly "accept-ra": boolean;
  readonly routes?: readonly Route[];
  readonly nameservers?: Nameservers;
}

interface Ethernet extends Addressing {
  readonly match: { readonly macaddress: string };
  readonly "set-name": string;
  readonly mtu?: number;
}

interface Vlan extends Addressing {
  readonly id: number;
  readonly link: string;
  readonly mtu?: number;
}

export type NetworkVersion2 = Readonly<{
  version: 2;
  ethernets: Readonly<Record<string, Ethernet>>;
  vlans?: Readonly<Record<string, Vlan>>;
}>;

/** Short enough to take a VLAN's `.4094` within the kernel's 15 characters, and not reserved by it or by netplan. */
const DEVICE_NAME = /^(?!(?:lo|all|default|renderer)$)[a-z][a-z0-9_-]{0,9}$/;

/** Network configuration version 2, in the subset that netplan and cloud-init's own renderers all accept. */
export function networkConfig({ interfaces, settings }: Guest, distribution: Distribution): NetworkVersion2 {
  const ethernets: Record<string, Ethernet> = {};
  const vlans: Record<string, Vlan> = {};
  for (const [name, nic] of byDeviceName(interfaces)) {
    const match = { macaddress: nic.mac };
    ethernets[name] = { match, "set-name": name, mtu: mtuOf(nic), ...addressing(nic, settings, distribution) };
    for (const vlan of nic.vlans ?? []) {
      const { vid, mtu } = vlan;
      vlans[`${name}.${vid}`] = { id: vid, link: name, mtu, ...addressing(vlan, settings, distribution) };
    }
  }
  return { version: 2, ethernets, vlans: Object.keys(vlans).length > 0 ? vlans : undefined };
}

/** The NICs under the names that they have in the guest: NetBox's, if all of those will do. */
export function byDeviceName(interfaces: readonly HostInterface[]): [string, HostInterface][] {
  const usable = interfaces.map(({ name }) => name).filter((name) => DEVICE_NAME.test(name));
  const keepNames = new Set(usable).size === interfaces.length;
  return interfaces.map((nic, index) => [keepNames ? nic.name : `net${index}`, nic]);
}

function addressing(
  link: InterfaceAddressing,
  settings: GuestSettings,
  { usesNetworkManager }: Distribution,
): Addressing {
  const { addresses = [], dhcp4 = false, dhcp6 = false, slaac = false } = link;
  // In the order in which version 1 holds them.
  const ordered = <T>(list: readonly T[], address: (item: T) => string): readonly T[] =>
    usesNetworkManager ? list.toSorted((a, b) => Number(isIpv6(address(a))) - Number(isIpv6(address(b)))) : list;
  const isAddressed = addresses.length > 0 || dhcp4 || dhcp6 || slaac;
  return {
    addresses: nonEmpty(ordered(addresses, String)),
    dhcp4: dhcp4 || undefined,
    // NetworkManager's "auto", which this becomes, is the only way to ask it for SLAAC.
    dhcp6: dhcp6 || (slaac && usesNetworkManager) || undefined,
    "accept-ra": slaac || dhcp6,
    // Not `to: default`, which only netplan understands.
    routes: nonEmpty(ordered(routesOf(link), ({ to }) => to)),
    // On every link, because systemd-resolved reaches a server only through the links that name it.
    nameservers: isAddressed ? nameservers(settings) : undefined,
  };
}

function nameservers({ nameservers = [], searchDomains = [] }: GuestSettings): Nameservers | undefined {
  return nameservers.length > 0 ? { addresses: nameservers, search: nonEmpty(searchDomains) } : undefined;
}

export function nonEmpty<T>(list: readonly T[]): readonly T[] | undefined {
  return list.length > 0 ? list : undefined;
}
