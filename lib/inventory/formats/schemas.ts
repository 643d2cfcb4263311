import { z } from "zod";
import {
  type Fields,
  field,
  flag,
  isFields,
  isList,
  listOf,
  text,
  toId,
  toText,
  wholeNumber,
} from "../../input/values";
import { parseMac } from "../mac";
import { compareText } from "../order";
import type { VlanRecord } from "../records";
import type { NamedObject } from "../vm-spec";

// These take the shapes of NetBox 3.7 to 4.7 and the flat ones of keyed files alike.

export function namedObject(id?: number, name?: string, slug?: string): NamedObject | undefined {
  const object: { id?: number; name?: string; slug?: string } = {};
  if (id !== undefined) object.id = id;
  if (name !== undefined) object.name = name;
  if (slug !== undefined) object.slug = slug;
  return (id ?? name ?? slug) === undefined ? undefined : object;
}

export function toReference(value: unknown): NamedObject | undefined {
  if (isFields(value)) return namedObject(toId(value.id), toText(value.name), toText(value.slug));
  return typeof value === "number" ? namedObject(toId(value)) : namedObject(undefined, toText(value));
}

function toVlan(value: unknown): VlanRecord | undefined {
  if (isFields(value)) return { vid: toId(value.vid), name: toText(value.name) };
  const vid = toId(value);
  return vid === undefined ? toReference(value) : { vid };
}

function toMac(value: unknown): string | undefined {
  return parseMac(toText(isFields(value) ? value.mac_address : value) ?? "");
}

/** PHP and Lua write an empty map as `[]`. */
function toMap(value: unknown): Fields | undefined {
  return isFields(value) ? value : isList(value) && value.length === 0 ? {} : undefined;
}

/** NetBox 4.7 gives a choice as `{value, label}`, and earlier versions as its value. */
function unwrap(value: unknown): unknown {
  if (typeof value === "string") return value.trim();
  if (isList(value)) return value.map(unwrap);
  const isChoice =
    isFields(value) && "value" in value && Object.keys(value).every((key) => /^(value|label)$/.test(key));
  return isChoice ? value.value : value;
}

function toCustomFields(value: unknown): Fields | undefined {
  const map = toMap(value);
  return map && Object.fromEntries(Object.entries(map).map(([name, item]) => [name.trim(), unwrap(item)]));
}

export function sortTags(tags: NamedObject[]): NamedObject[] {
  return tags.sort((a, b) => compareText(a.name ?? a.slug ?? "", b.name ?? b.slug ?? "") || (a.id ?? 0) - (b.id ?? 0));
}

const reference = field("a name, or an object with an id or a name", toReference);
const choice = field("text", (value) => toText(value)?.toLowerCase());
const vlan = field("a VLAN's number or name", toVlan);
const extensible = { tags: listOf("a list of names", toReference), custom_fields: field("a map", toCustomFields) };

export const vmSchema = z.object({
  ...extensible,
  name: text,
  status: choice,
  cluster: reference,
  site: reference,
  tenant: reference,
  role: reference,
  platform: reference,
  device: reference,
  primary_ip: text,
  primary_ip4: text,
  primary_ip6: text,
  config_context: field("a map", toMap),
});

export const interfaceSchema = z.object({
  ...extensible,
  name: text,
  enabled: flag,
  mtu: wholeNumber,
  mac_address: field("six bytes in hexadecimal, such as 00:50:56:00:10:0c", toMac),
  mac_addresses: listOf("a list of MAC addresses", toMac),
  parent: reference,
  untagged_vlan: vlan,
  tagged_vlans: listOf("a list of VLANs", toVlan),
  vrf: reference,
});

export const addressSchema = z.object({ ...extensible, address: text, status: choice, role: choice, vrf: reference });
export const diskSchema = z.object({ ...extensible, name: text });
export const prefixSchema = z.object({ ...extensible, prefix: text, vrf: reference, vlan });

export const clusterSchema = z.object({
  ...extensible,
  group: reference,
  type: reference,
  site: reference,
  scope_type: text,
  scope: reference,
});
