import type { GuestSetup } from "../guest";
import { isIpv6 } from "../links";
import { nonEmpty, type Addressing, type Nameservers, type NetworkVersion2 } from "./network-config";

interface Subnet {
  readonly type: "dhcp4" | "static" | "static6" | "dhcp6";
  readonly address?: string;
  readonly routes?: readonly { readonly network: string; readonly gateway: string }[];
  readonly dns_nameservers?: readonly string[];
  readonly dns_search?: readonly string[];
}

interface Link {
  readonly name: string;
  readonly mtu?: number;
  readonly subnets?: readonly Subnet[];
}

type Entry =
  | (Link & { readonly type: "physical"; readonly mac_address: string })
  | (Link & { readonly type: "vlan"; readonly vlan_link: string; readonly vlan_id: number })
  | { readonly type: "nameserver"; readonly address: readonly string[]; readonly search?: readonly string[] };

/**
 * The same network in version 1, which is what cloud-init's NetworkManager and sysconfig renderers work from.
 * Its own translation hangs every route on a link's first address. Up to 23.4, and so for good on RHEL 8, the renderers
 * then take them all for routes of that address's family.
 */
export function toVersion1({ ethernets, vlans = {} }: NetworkVersion2): GuestSetup["network"] {
  const config: Entry[] = [];
  for (const [name, nic] of Object.entries(ethernets)) {
    config.push({ type: "physical", name, mac_address: nic.match.macaddress, mtu: nic.mtu, subnets: subnetsOf(nic) });
  }
  for (const [name, vlan] of Object.entries(vlans)) {
    config.push({
      type: "vlan",
      name,
      vlan_link: vlan.link,
      vlan_id: vlan.id,
      mtu: vlan.mtu,
      subnets: subnetsOf(vlan),
    });
  }
  const servers = [...Object.values(ethernets), ...Object.values(vlans)].find((link) => link.nameservers)?.nameservers;
  if (servers) config.push({ type: "nameserver", address: servers.addresses, search: servers.search });
  return { version: 1, config };
}

function subnetsOf({ addresses = [], dhcp4, dhcp6, routes = [], nameservers }: Addressing): Link["subnets"] {
  const fixed = addresses.map((address): Subnet => ({ type: isIpv6(address) ? "static6" : "static", address }));
  const subnets: Subnet[] = [...(dhcp4 ? [{ type: "dhcp4" } as const] : []), ...fixed];
  if (dhcp6) subnets.push({ type: "dhcp6" });
  const firstOf = (ipv6: boolean): Subnet | undefined => subnets.find(({ type }) => type.endsWith("6") === ipv6);
  // All on one subnet, as the sysconfig renderer lets each overwrite those of the one before.
  const reachable = nonEmpty(nameservers?.addresses.filter((server) => firstOf(isIpv6(server))) ?? []);
  return nonEmpty(
    subnets.map((subnet) => {
      const own = routes.filter(({ to }) => (firstOf(isIpv6(to)) ?? subnets[0]) === subnet);
      const servers = subnet === subnets[0] ? reachable : undefined;
      return {
        ...subnet,
        routes: nonEmpty(own.map(({ to, via }) => ({ network: to, gateway: via }))),
        dns_nameservers: servers,
        dns_search: servers && nameservers?.search,
      };
    }),
  );
}

/** Undoes {@link toVersion1}, so that what a guest was built with can be compared. Any other network stays as it is. */
export function asVersion2(network: unknown): unknown {
  const { version, config } = (network ?? {}) as { readonly version?: number; readonly config: readonly Entry[] };
  if (version !== 1) return network;
  const resolver = config.find((entry) => entry.type === "nameserver");
  const servers = resolver && { addresses: resolver.address, search: resolver.search };
  const ethernets = config
    .filter((entry) => entry.type === "physical")
    .map(({ name, mac_address: macaddress, mtu, subnets }) => {
      return [name, { match: { macaddress }, "set-name": name, mtu, ...addressingOf(subnets, servers) }] as const;
    });
  const vlans = config
    .filter((entry) => entry.type === "vlan")
    .map(({ name, vlan_id: id, vlan_link: link, mtu, subnets }) => {
      return [name, { id, link, mtu, ...addressingOf(subnets, servers) }] as const;
    });
  return { version: 2, ethernets: Object.fromEntries(ethernets), vlans: nonEmpty(vlans) && Object.fromEntries(vlans) };
}

function addressingOf(subnets: readonly Subnet[] = [], nameservers: Nameservers | undefined): Addressing {
  const has = (type: Subnet["type"]): boolean => subnets.some((subnet) => subnet.type === type);
  const routes = subnets.flatMap((subnet) => subnet.routes ?? []);
  return {
    addresses: nonEmpty(subnets.flatMap(({ address }) => address ?? [])),
    dhcp4: has("dhcp4") || undefined,
    dhcp6: has("dhcp6") || undefined,
    "accept-ra": has("dhcp6"),
    routes: nonEmpty(routes.map(({ network, gateway }) => ({ to: network, via: gateway }))),
    nameservers: subnets.length > 0 ? nameservers : undefined,
  };
}
