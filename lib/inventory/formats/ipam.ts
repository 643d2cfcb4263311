import { readFields, toList, toText } from "../../input/values";
import { type Cidr, contains, type Ip, networkBits, parseCidr } from "../../input/ip";
import type { AddressRecord, PrefixRecord } from "../records";
import type { NamedObject } from "../vm-spec";
import type { Row } from "./input";
import { prefixSchema, sortTags, toReference } from "./schemas";

type Surroundings = Pick<AddressRecord, "prefixes" | "taggedGateways">;

/** Finds the prefixes and gateways around an address without a search through all of them. */
export class Ipam {
  private readonly prefixes = new Map<string, PrefixRecord[]>();
  /** Descending. */
  private readonly prefixLengths: readonly number[];
  private readonly gateways: { readonly ip: Ip; readonly vrf?: NamedObject }[] = [];
  private readonly gatewaysBySubnet = new Map<string, string[]>();

  constructor(prefixes: readonly Row[], addresses: readonly Row[], report: (message: string) => void) {
    const lengths = new Set<number>();
    for (const { id, fields } of prefixes) {
      const read = readFields(prefixSchema, fields, (message) => report(`prefix ${id}: ${message}`));
      const { prefix = "", vrf, vlan, tags = [], custom_fields: customFields = {} } = read;
      const cidr = parseCidr(prefix);
      if (!cidr) {
        report(`prefix ${id} is not a network with a prefix length. Save it again.`);
        continue;
      }
      const key = subnetKey(cidr, cidr.length, vrf);
      const record = { prefix, vlan, tags: sortTags(tags), customFields, raw: fields };
      this.prefixes.set(key, [...(this.prefixes.get(key) ?? []), record]);
      lengths.add(cidr.length);
    }
    this.prefixLengths = [...lengths].sort((a, b) => b - a);

    for (const { fields } of addresses) {
      if (!toList(fields.tags).some(isGatewayTag) || toText(fields.status) === "deprecated") continue;
      const ip = parseCidr(toText(fields.address) ?? "");
      if (ip) this.gateways.push({ ip, vrf: toReference(fields.vrf) });
    }
  }

  around(address: string, vrf?: NamedObject): Surroundings | undefined {
    const cidr = parseCidr(address);
    if (!cidr) return undefined;
    const prefixes = this.prefixLengths.flatMap((length) => this.prefixes.get(subnetKey(cidr, length, vrf)) ?? []);
    return { prefixes, taggedGateways: this.gatewaysOn(cidr, vrf) };
  }

  private gatewaysOn(subnet: Cidr, vrf?: NamedObject): string[] {
    const key = subnetKey(subnet, subnet.length, vrf);
    let found = this.gatewaysBySubnet.get(key);
    if (!found) {
      const near = this.gateways.filter((gateway) => gateway.vrf?.id === vrf?.id && contains(subnet, gateway.ip));
      // The routers that share an address each have a record of it.
      found = [...new Set(near.map(({ ip }) => ip.text))];
      this.gatewaysBySubnet.set(key, found);
    }
    return found;
  }
}

function subnetKey(ip: Ip, length: number, vrf?: NamedObject): string {
  return `${vrf?.id ?? ""} ${ip.family} ${length} ${networkBits(ip, length)}`;
}

function isGatewayTag(tag: unknown): boolean {
  const { slug, name } = toReference(tag) ?? {};
  return slug === "gateway" || name?.toLowerCase() === "gateway";
}
