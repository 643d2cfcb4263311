import { isIPv6 } from "node:net";
import { fromByteArray, IPv6 } from "ipaddr.js";

export type Family = 4 | 6;

export interface Ip {
  readonly family: Family;
  /** Canonical, without a prefix length. */
  readonly text: string;
  readonly value: bigint;
}

/** An address with a prefix length. */
export interface Cidr extends Ip {
  readonly length: number;
}

export const ADDRESS_BITS = { 4: 32, 6: 128 } as const;

const DOTTED_QUAD = new RegExp(`^${Array(4).fill("(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)").join("\\.")}$`);

/** Takes only the standard notation: `010.1` means different addresses to different programs. */
export function parseIp(text: string): Ip | undefined {
  // Nearly all are IPv4, for which a parser of every notation is several times as slow.
  const octets = DOTTED_QUAD.exec(text);
  if (octets) {
    const value = ((Number(octets[1]) * 256 + Number(octets[2])) * 256 + Number(octets[3])) * 256 + Number(octets[4]);
    return { family: 4, text, value: BigInt(value) };
  }
  if (!isIPv6(text) || text.includes("%")) return undefined;
  const address = IPv6.parse(text);
  const value = address.parts.reduce((sum, part) => (sum << 16n) | BigInt(part), 0n);
  return { family: 6, text: address.toRFC5952String(), value };
}

export function parseCidr(text: string): Cidr | undefined {
  const parts = /^([^/\s]+) *\/ *(\d{1,3})$/.exec(text);
  const ip = parts?.[1] === undefined ? undefined : parseIp(parts[1]);
  const length = Number(parts?.[2]);
  if (!ip || length > ADDRESS_BITS[ip.family]) return undefined;
  return withLength(ip, length);
}

export function withLength({ family, text, value }: Ip, length: number): Cidr {
  return { family, text, value, length };
}

/** An address whose prefix length, if it has one, does not matter. */
export function parseHost(text: string): Ip | undefined {
  return text.includes("/") ? parseCidr(text) : parseIp(text);
}

export function formatCidr({ text, length }: Cidr): string {
  return `${text}/${length}`;
}

export function ipOf(family: Family, value: bigint): Ip {
  const hex = value.toString(16).padStart(ADDRESS_BITS[family] / 4, "0");
  return { family, value, text: fromByteArray([...Buffer.from(hex, "hex")]).toString() };
}

/** The first `length` bits. */
export function networkBits({ family, value }: Ip, length: number): bigint {
  return value >> BigInt(ADDRESS_BITS[family] - length);
}

/** The bits after the prefix. */
export function hostBits({ family, value, length }: Cidr): bigint {
  return BigInt.asUintN(ADDRESS_BITS[family] - length, value);
}

export function contains(subnet: Cidr, ip: Ip): boolean {
  return subnet.family === ip.family && networkBits(subnet, subnet.length) === networkBits(ip, subnet.length);
}

export function isLinkLocal(ip: Ip): boolean {
  return ip.family === 6 && networkBits(ip, 10) === 0x3fan;
}

/** What an address is, if no interface can have it. */
export function specialUse(address: Cidr): string | undefined {
  const firstByte = networkBits(address, 8);
  if (address.value === 0n) return "the unspecified address";
  if (address.family === 4 ? firstByte === 127n : address.value === 1n) return "a loopback address";
  if (address.family === 4 ? firstByte >= 224n : firstByte === 255n) return "a multicast or reserved address";
  if (address.length === 0) return "on a network of all addresses";
  if (address.family === 6 || address.length > 30) return undefined;
  const host = Number(hostBits(address));
  if (host === 0) return "the address of its network";
  return host === 2 ** (32 - address.length) - 1 ? "the broadcast address of its network" : undefined;
}
