import type { Guest, GuestSetup } from "../guest";
import type { HostInterface, InterfaceAddressing } from "../host";
import { mtuOf, routesOf } from "../links";
import type { GuestSettings } from "../settings";
import type { Distribution } from "./distribution";

type Device = Record<string, unknown>;

/** Short enough to take a VLAN's `.4094` within the kernel's 15 characters, and not reserved by it or by netplan. */
const DEVICE_NAME = /^(?!(?:lo|all|default|renderer)$)[a-z][a-z0-9_-]{0,9}$/;

/** Network configuration version 2, in the subset that netplan and cloud-init's own renderers all accept. */
export function networkConfig({ interfaces, settings }: Guest, distribution: Distribution): GuestSetup["network"] {
  const ethernets: Record<string, Device> = {};
  const vlans: Record<string, Device> = {};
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

function addressing(link: InterfaceAddressing, settings: GuestSettings, { usesNetworkManager }: Distribution): Device {
  const { addresses = [], dhcp4 = false, dhcp6 = false, slaac = false } = link;
  const routes = routesOf(link);
  const isAddressed = addresses.length > 0 || dhcp4 || dhcp6 || slaac;
  return {
    addresses: nonEmpty(addresses),
    dhcp4: dhcp4 || undefined,
    // NetworkManager's "auto", which this becomes, is the only way to ask it for SLAAC.
    dhcp6: dhcp6 || (slaac && usesNetworkManager) || undefined,
    "accept-ra": slaac || dhcp6,
    // Not `to: default`, which only netplan understands.
    routes: nonEmpty(routes),
    // On every link, because systemd-resolved reaches a server only through the links that name it.
    nameservers: isAddressed ? nameservers(settings) : undefined,
  };
}

function nameservers({ nameservers = [], searchDomains = [] }: GuestSettings): Device | undefined {
  return nameservers.length > 0 ? { addresses: nameservers, search: nonEmpty(searchDomains) } : undefined;
}

function nonEmpty<T>(list: readonly T[]): readonly T[] | undefined {
  return list.length > 0 ? list : undefined;
}
