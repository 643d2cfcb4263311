import type { Host, HostInterface, InterfaceAddressing, Route } from "./host";

const ETHERNET_MTU = 1500;

/** Every NIC, each followed by its VLANs. */
export function linksOf({ interfaces }: Pick<Host, "interfaces">): InterfaceAddressing[] {
  const links: InterfaceAddressing[] = [];
  for (const nic of interfaces) links.push(nic, ...(nic.vlans ?? []));
  return links;
}

export function isIpv6(address: string): boolean {
  return address.includes(":");
}

export function withoutLength(address: string): string {
  return address.replace(/\/\d+$/, "");
}

export function isDefaultRoute({ to }: Pick<Route, "to">): boolean {
  return to.endsWith("/0");
}

/** The gateways as routes, then the static routes. */
export function routesOf({ gateway4, gateway6, routes = [] }: InterfaceAddressing): Route[] {
  return [
    ...(gateway4 ? [{ to: "0.0.0.0/0", via: gateway4 }] : []),
    ...(gateway6 ? [{ to: "::/0", via: gateway6 }] : []),
    ...routes,
  ];
}

/** A VLAN cannot carry larger frames than its NIC, so a NIC with no MTU of its own follows its VLANs. */
export function mtuOf({ mtu, vlans = [] }: HostInterface): number | undefined {
  const largest = Math.max(...vlans.map((vlan) => vlan.mtu ?? 0));
  return mtu ?? (largest > ETHERNET_MTU ? largest : undefined);
}
