import ipaddr from "ipaddr.js";
import type { Client } from "./client";
import { readAtLeast, refusesValueOf } from "./paging";
import type { NetboxObject } from "./snapshot";

const GATEWAY_TAG = "gateway";

export interface Networks {
  /** Those that hold the whole subnet of one of the addresses. */
  readonly prefixes: readonly NetboxObject[];
  /** The addresses in those subnets that are tagged as gateways. */
  readonly gateways: readonly NetboxObject[];
}

/** Reads what says where these addresses are, without reading all of a large IPAM. */
export async function readNetworks(client: Client, addresses: readonly NetboxObject[]): Promise<Networks> {
  const subnets = new Set(addresses.map(({ address }) => networkOf(address)));
  // NetBox's `contains` takes one value, but `prefix` takes many: so name every prefix that could hold a subnet.
  const holders = new Set([...subnets].flatMap(supernetsOf));
  const [prefixes, gateways] = await Promise.all([
    readAtLeast(client, "prefixes", { filter: "prefix", values: [...holders] }),
    readGateways(client, [...subnets]),
  ]);
  return {
    prefixes: prefixes.filter(({ prefix }) => holders.has(networkOf(prefix))),
    gateways: gateways.filter(({ address }) => supernetsOf(hostOf(address)).some((network) => subnets.has(network))),
  };
}

async function readGateways(client: Client, subnets: readonly string[]): Promise<NetboxObject[]> {
  try {
    return await readAtLeast(client, "ip_addresses", { filter: "parent", values: subnets }, { tag: [GATEWAY_TAG] });
  } catch (error) {
    if (refusesValueOf("tag", error)) return [];
    throw error;
  }
}

function networkOf(cidr: unknown): string {
  const [address, length] = ipaddr.parseCIDR(String(cidr));
  return masked(address.toByteArray(), length);
}

function hostOf(cidr: unknown): string {
  const [address] = ipaddr.parseCIDR(String(cidr));
  return `${address.toString()}/${address.toByteArray().length * 8}`;
}

/** The network itself, and every larger one that holds it. */
function supernetsOf(network: string): string[] {
  const [address, length] = ipaddr.parseCIDR(network);
  const bytes = address.toByteArray();
  return Array.from({ length: length + 1 }, (_, shorter) => masked(bytes, shorter));
}

function masked(bytes: readonly number[], length: number): string {
  const kept = bytes.map((byte, index) => byte & (0xff00 >> Math.min(8, Math.max(0, length - 8 * index))));
  return `${ipaddr.fromByteArray(kept).toString()}/${length}`;
}
