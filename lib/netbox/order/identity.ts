import { parseHost } from "../../input/ip";
import { isFields, type Fields } from "../../input/values";

const IDENTIFYING_KEY =
  /uuid|guid|serial|mo_?(id|ref)|managed_?object|asset|fqdn|^host_?name$|computer_?name|(^|_)(mac|instance_id)(_|$)/i;
const UUID_OR_MAC = /^([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{2}([:-][\da-f]{2}){5})$/i;
/** A sync tool deletes what carries its tag and is not in vCenter. */
const SYNC_TOOLS_TAG = /^(netbox-synced|source: |discovered$|diode$)/i;

interface Extensible {
  readonly tags: readonly { readonly id: number; readonly name: string }[];
  readonly custom_fields: Fields;
}

/** Copies a VM's settings without what belongs to that one machine. */
export class SettingsCopier {
  private readonly own: ReadonlySet<string>;

  /** @param own - the VM's name, addresses and DNS names */
  constructor(own: readonly string[]) {
    this.own = new Set(own.filter(Boolean).map((text) => text.toLowerCase()));
  }

  /** A record's tags and custom fields, as NetBox takes them. */
  extensions({ tags, custom_fields }: Extensible): { tags: number[]; custom_fields: Fields } {
    const copied = Object.entries(custom_fields).filter(
      ([key, value]) => value !== null && !this.identifies(key, value),
    );
    return {
      tags: tags.filter(({ name }) => !SYNC_TOOLS_TAG.test(name)).map(({ id }) => id),
      custom_fields: Object.fromEntries(copied.map(([key, value]) => [key, writable(value)])),
    };
  }

  context(fields: Fields): Fields {
    const copied = Object.entries(fields).filter(([key, value]) => !this.identifies(key, value));
    return Object.fromEntries(copied.map(([key, value]) => [key, isFields(value) ? this.context(value) : value]));
  }

  private identifies(key: string, value: unknown): boolean {
    if (IDENTIFYING_KEY.test(key)) return true;
    const text = isFields(value) ? (value.address ?? value.mac_address) : value;
    return (
      typeof text === "string" && (UUID_OR_MAC.test(text) || this.own.has(parseHost(text)?.text ?? text.toLowerCase()))
    );
  }
}

/** NetBox gives references and choices in full, and takes their ids and values. */
function writable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(writable);
  if (!isFields(value)) return value;
  return "id" in value && "url" in value ? value.id : "value" in value && "label" in value ? value.value : value;
}
