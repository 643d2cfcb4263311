import type { Route } from "../../../templates/host";
import { show } from "../../input/values";
import { toRoutes, toTexts } from "../conventions/defaults";
import {
  ADDRESS_BITS,
  type Cidr,
  contains,
  type Family,
  formatCidr,
  hostBits,
  type Ip,
  isLinkLocal,
  parseCidr,
  parseHost,
  parseIp,
  specialUse,
  withLength,
} from "../../input/ip";
import { compareText } from "../order";
import type { Link } from "./links";
import { type Answer, TEXT, type VmCheck } from "./vm-check";

const GATEWAYS: Answer<string[]> = { expected: "an address, or a list of them", convert: toTexts };
const ROUTES: Answer<Route[]> = { expected: "a list of { to, via }", convert: toRoutes };

/** A router, and the link that reaches it. */
interface Hop {
  readonly ip: Ip;
  readonly link: Link;
}

/** Gives the links of one VM their static routes, and one of them the default gateway of each family. */
export class Routing {
  private readonly gateways: Hop[] = [];
  private readonly nextHops = new Map<string, string>();

  constructor(
    private readonly check: VmCheck,
    private readonly links: readonly Link[],
  ) {}

  assign(): void {
    const { check } = this;
    for (const link of this.links) {
      for (const gateway of check.ask("gateway", link.record, GATEWAYS, link.where) ?? [])
        this.addGateway(link, gateway);
      const routes = check.ask("routes", link.record, ROUTES, link.where) ?? [];
      for (const route of routes.sort((a, b) => compareText(a.to, b.to) || compareText(a.via, b.via)))
        this.addRoute(link, route);
    }
    for (const family of [4, 6] as const) {
      const given = this.gateways.filter(({ ip }) => ip.family === family);
      if (given.length > 0) this.setDefault(given, "Keep one, and make the other a static route.");
      else
        this.setDefault(
          this.subnetGateways(family),
          "Choose one: set the VM's primary address, or an interface's gateway.",
        );
    }
  }

  private addGateway(link: Link, address: string): void {
    const hop = this.reach(link, "gateway", address);
    if (hop) this.gateways.push(hop);
  }

  private addRoute(link: Link, { to, via }: Route): void {
    if (to.toLowerCase() === "default") return this.addGateway(link, via);
    const report = (problem: string): void => this.check.report(`the route to ${show(to)} ${problem}`, link.where);
    const destination = parseDestination(to);
    if (!destination || hostBits(destination) !== 0n) {
      return report("does not lead to a network. Write it like 203.0.113.0/24, with no host bits.");
    }
    const hop = this.reach(link, "next hop", via);
    if (!hop) return;
    if (hop.ip.family !== destination.family)
      return report(`goes via ${hop.ip.text}. Use an IPv${destination.family} next hop.`);
    if (destination.length === 0) return void this.gateways.push(hop);

    const prefix = formatCidr(destination);
    const earlier = this.nextHops.get(prefix);
    if (earlier === undefined) hop.link.routes.push({ to: prefix, via: hop.ip.text });
    else if (earlier !== hop.ip.text) report(`goes via both ${earlier} and ${hop.ip.text}. Keep one.`);
    this.nextHops.set(prefix, earlier ?? hop.ip.text);
  }

  /** Prefers the link that the router was given with. */
  private reach(given: Link, role: string, address: string): Hop | undefined {
    const refuse = (problem: string): undefined => void this.check.report(`${role} ${problem}`, given.where);
    const ip = parseHost(address);
    if (!ip) return refuse(`${show(address)} is not an IP address. Correct it.`);
    if (this.links.some(({ addresses }) => addresses.some(({ cidr }) => cidr.text === ip.text))) {
      return refuse(`${ip.text} is the VM's own address. Give the router's.`);
    }
    const isOn = ({ addresses }: Link): boolean => addresses.some(({ cidr }) => contains(cidr, ip));
    const link = isLinkLocal(ip) || isOn(given) ? given : this.links.find(isOn);
    const subnet = link?.addresses.find(({ cidr }) => contains(cidr, ip))?.cidr;
    const special = subnet && specialUse(withLength(ip, subnet.length));
    if (special) return refuse(`${ip.text} is ${special}. Give the router's.`);
    if (link) return { ip, link };
    if (given.invalid || isDynamic(given, ip.family)) return { ip, link: given };

    const subnets = given.addresses.filter(({ cidr }) => cidr.family === ip.family).map(({ cidr }) => formatCidr(cidr));
    return subnets.length > 0
      ? refuse(`${ip.text} is outside ${subnets.join(" and ")}. Correct it, or the address.`)
      : refuse(
          `${ip.text} is out of reach: the interface has no IPv${ip.family} address. Add one, or remove the ${role}.`,
        );
  }

  /** Every subnet may have a router, so the primary address decides. Failing that, DHCP is left to give one. */
  private subnetGateways(family: Family): Hop[] {
    const { check, links } = this;
    const candidates = links.flatMap((link) =>
      link.addresses.filter(({ cidr }) => cidr.family === family).map((address) => ({ link, ...address })),
    );
    if (candidates.length === 0) return [];
    const offers = (addresses: typeof candidates): Hop[] =>
      addresses.flatMap(({ link, record }) => {
        const gateway = check.ask("subnetGateway", record, TEXT, link.where);
        if (!gateway || this.isOwn(gateway)) return [];
        const hop = this.reach(link, "its subnet's gateway", gateway);
        return hop?.ip.family === family ? [hop] : [];
      });
    const primary = offers(
      candidates.filter(({ cidr }) =>
        check.vm.primaryAddresses.some((address) => parseHost(address)?.text === cidr.text),
      ),
    );
    return primary.length > 0 || links.some((link) => isDynamic(link, family)) ? primary : offers(candidates);
  }

  /** A VM may be the router of its subnet. */
  private isOwn(address: string): boolean {
    const text = parseHost(address)?.text;
    return this.links.some(
      (link) =>
        link.addresses.some(({ cidr }) => cidr.text === text) ||
        link.sharedAddresses.some((cidr) => cidr.text === text),
    );
  }

  private setDefault(hops: readonly Hop[], remedy: string): void {
    const [first] = hops;
    if (!first) return;
    const other = hops.find(({ ip, link }) => ip.text !== first.ip.text || (isLinkLocal(ip) && link !== first.link));
    if (other) {
      const both = [first, other].map(({ ip, link }) => `${ip.text} on ${link.record.name}`).join(" and ");
      this.check.report(`it has two IPv${first.ip.family} default gateways, ${both}. ${remedy}`);
    }
    first.link[first.ip.family === 4 ? "gateway4" : "gateway6"] = first.ip.text;
  }
}

function isDynamic(link: Link, family: Family): boolean {
  return (family === 4 ? link.dhcp4 : (link.dhcp6 ?? link.slaac)) ?? false;
}

/** A bare address is a route to one host. */
function parseDestination(text: string): Cidr | undefined {
  if (text.includes("/")) return parseCidr(text);
  const host = parseIp(text);
  return host && withLength(host, ADDRESS_BITS[host.family]);
}
