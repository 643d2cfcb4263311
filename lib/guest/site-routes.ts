import ipaddr from "ipaddr.js";
import type { Host, HostInterface, InterfaceAddressing, Route } from "../../templates/host";
import { isIpv6, linksOf, routesOf, withoutLength } from "../../templates/links";
import type { SiteRoute } from "../../templates/settings";

interface Routed {
  readonly interfaces: readonly HostInterface[];
  readonly problems: readonly string[];
}

/** Puts each site route on the interface that can carry it. */
export function withSiteRoutes(host: Host, siteRoutes: readonly SiteRoute[] = []): Routed {
  if (siteRoutes.length === 0) return { interfaces: host.interfaces, problems: [] };
  const links = linksOf(host);
  const added = new Map<InterfaceAddressing, Route[]>();
  const problems: string[] = [];
  for (const route of siteRoutes) {
    if (links.some((link) => reaches(link, route.to))) continue;
    const placed = place(route, links);
    if (placed) added.set(placed.link, [...(added.get(placed.link) ?? []), { to: route.to, via: placed.via }]);
    else if (!route.optional) problems.push(describeProblem(route));
  }

  const extend = <Link extends InterfaceAddressing>(link: Link): Link => {
    const routes = added.get(link);
    return routes ? { ...link, routes: [...(link.routes ?? []), ...routes] } : link;
  };
  return { interfaces: host.interfaces.map((nic) => ({ ...extend(nic), vlans: nic.vlans?.map(extend) })), problems };
}

/** Whether NetBox already gives the link a route to this very prefix, or an address in it. */
function reaches(link: InterfaceAddressing, prefix: string): boolean {
  const length = prefix.slice(prefix.indexOf("/"));
  return (
    routesOf(link).some(({ to }) => to === prefix) ||
    (link.addresses ?? []).some((address) => address.endsWith(length) && contains(prefix, withoutLength(address)))
  );
}

function place(route: SiteRoute, links: InterfaceAddressing[]): { link: InterfaceAddressing; via: string } | undefined {
  const hasGateway = (link: InterfaceAddressing): number => (link[isIpv6(route.to) ? "gateway6" : "gateway4"] ? 1 : 0);
  const candidates = links
    .filter(({ name }) => route.interface === undefined || name === route.interface)
    .sort((a, b) => hasGateway(b) - hasGateway(a));
  for (const link of candidates) {
    const addresses = (link.addresses ?? []).filter((address) => isIpv6(address) === isIpv6(route.to));
    for (const address of addresses) {
      const via = nextHop(address, route.via);
      if (via && !addresses.some((own) => withoutLength(own) === via)) return { link, via };
    }
  }
  return undefined;
}

function nextHop(address: string, via = "first-host"): string | undefined {
  if (via.startsWith("fe80:")) return isIpv6(address) ? via : undefined;
  if (!via.endsWith("-host")) return contains(address, via) ? via : undefined;

  const [own, length] = ipaddr.parseCIDR(address);
  const bytes = own.toByteArray();
  const hostBits = bytes.length * 8 - length;
  if (hostBits === 0) return undefined;
  const isFirst = via === "first-host";
  const edge = bytes.map((byte, index) => {
    const hostMask = 0xff >> Math.min(8, Math.max(0, length - index * 8));
    return isFirst ? byte & ~hostMask : byte | hostMask;
  });
  // A point-to-point subnet has no network or broadcast address to step over.
  if (hostBits > 1) edge.push((edge.pop() ?? 0) + (isFirst ? 1 : -1));
  return ipaddr.fromByteArray(edge).toString();
}

function contains(subnet: string, address: string): boolean {
  return isIpv6(subnet) === isIpv6(address) && ipaddr.parse(address).match(ipaddr.parseCIDR(subnet));
}

function describeProblem({ to, via = "first-host", interface: name }: SiteRoute): string {
  const link = name === undefined ? "interface" : `interface named ${JSON.stringify(name)}`;
  return (
    `routes: the route to ${to} needs an ${link} with a static address whose subnet holds ${via} as another host. ` +
    "Correct the route, or set optional: true to leave it out on such VMs."
  );
}
