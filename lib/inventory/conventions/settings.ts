import { isDeepStrictEqual } from "node:util";
import { likelyMeant } from "../../input/spelling";
import { type Fields, isBlank, isFields, show, toText } from "../../input/values";
import { UserError } from "../../user-error";
import type { DiskRecord, InterfaceRecord, NetboxRecord, VmRecord } from "../records";

/** What the default conventions read. */
const SETTINGS = [
  "service_id",
  "server_os",
  "vmware_datacenter",
  "vmware_cluster",
  "vmware_standalone_host",
  "vmware_resource_pool",
  "vmware_folder",
  "vmware_datastore",
  "vmware_datastore_cluster",
  "vmware_storage_policy",
  "vmware_cores_per_socket",
  "vmware_cpu_hot_add",
  "vmware_memory_hot_add",
  "vmware_cpu_reservation",
  "vmware_memory_reservation",
  "vmware_tpm",
  "vmware_client_cdrom",
  "vmware_anti_affinity",
  "vmware_ignore",
  "vmware_network",
  "vmware_network_name",
  "vmware_switch",
  "vmware_switch_name",
  "gateway",
  "gateway6",
  "routes",
  "guest_mount",
] as const;

export type Setting = (typeof SETTINGS)[number];

/** The settings of one record: its own fields, then its custom fields, then the config context. */
export class Settings {
  private readonly own = new Map<string, unknown>();
  private misspelt?: Map<string, string>;

  constructor(
    record: NetboxRecord,
    private readonly context: readonly Fields[] = [],
  ) {
    for (const fields of [record.customFields, record.raw, ...context]) {
      for (const key in fields) {
        const meant = settingMeantBy(key);
        if (meant === undefined || isBlank(fields[key])) continue;
        const isOwn = !context.includes(fields);
        if (meant !== (isOwn ? key.trim() : key)) (this.misspelt ??= new Map()).set(meant, key);
        else if (isOwn) this.own.set(meant, fields[key]);
      }
    }
  }

  get(key: Setting): unknown {
    const value = this.own.get(key) ?? agreedValue(this.context, key);
    // Left unread, the slip would move the VM to a default.
    const slip = value === undefined ? this.misspelt?.get(key) : undefined;
    if (slip !== undefined) throw misspelling(slip, key);
    return value;
  }

  /** @param expected - what `convert` takes, for the message */
  read<T>(key: Setting, expected: string, convert: (value: unknown) => T | undefined): T | undefined {
    return convertField(key, this.get(key), expected, convert);
  }

  text(key: Setting): string | undefined {
    return this.read(key, "text", toText);
  }
}

/** Whether the site has this custom field at all, set or not. */
export function hasCustomField({ customFields }: NetboxRecord, key: Setting): boolean {
  if (key in customFields) return true;
  const slip = Object.keys(customFields).find((name) => settingMeantBy(name) === key);
  if (slip !== undefined) throw misspelling(slip, key);
  return false;
}

function misspelling(slip: string, key: Setting): UserError {
  return new UserError(`the setting ${show(slip)} is unknown. Did you mean "${key}"?`);
}

/** One letter away from a setting, yet no slip. */
const WORDS_OF_THEIR_OWN = new Set(["router", "routed", "routers", "servers", "service_ip", "service_ids"]);
const meanings = new Map<string, string | undefined>();

function settingMeantBy(key: string): string | undefined {
  if (meanings.size > 10_000) meanings.clear();
  if (!meanings.has(key)) meanings.set(key, WORDS_OF_THEIR_OWN.has(key) ? undefined : likelyMeant(key, SETTINGS));
  return meanings.get(key);
}

const sharedSettings = new WeakMap<NetboxRecord, Settings>();

/** The settings of a cluster or prefix, which many VMs share. */
export function settingsOf(record: NetboxRecord): Settings {
  let settings = sharedSettings.get(record);
  if (!settings) sharedSettings.set(record, (settings = new Settings(record)));
  return settings;
}

/** The conventions are asked about one VM after another, some twenty times each. */
let latest: { vm: VmRecord; groups: Fields[]; own: Settings; parts: Map<NetboxRecord, Settings> } | undefined;

function settingsAround(vm: VmRecord): NonNullable<typeof latest> {
  if (latest?.vm !== vm) {
    const groups = contextGroups(vm);
    latest = { vm, groups, own: new Settings(vm, groups), parts: new Map() };
  }
  return latest;
}

export function vmSettings(vm: VmRecord): Settings {
  return settingsAround(vm).own;
}

/** The config context gives these under `interfaces.<name>` or `disks.<name>`. */
export function partSettings(
  section: "interfaces" | "disks",
  part: InterfaceRecord | DiskRecord,
  vm: VmRecord,
): Settings {
  const { groups, parts } = settingsAround(vm);
  let settings = parts.get(part);
  if (!settings) {
    const context = groups.map(({ [section]: byName }) => (isFields(byName) ? byName[part.name ?? ""] : undefined));
    parts.set(part, (settings = new Settings(part, context.filter(isFields))));
  }
  return settings;
}

/** The top of the config context, and every map directly under it. */
export function contextGroups({ configContext }: VmRecord): Fields[] {
  return [configContext, ...Object.values(configContext).filter(isFields)];
}

/** The value that the maps have for a key. Were the first to win, the order of the input would matter. */
export function agreedValue(maps: readonly Fields[], key: string): unknown {
  let agreed: unknown;
  for (const map of maps) {
    const value = Object.hasOwn(map, key) ? map[key] : undefined;
    if (isBlank(value)) continue;
    if (agreed !== undefined && !isDeepStrictEqual(agreed, value)) {
      const [one, other] = [show(agreed), show(value)].sort();
      throw new UserError(`the config context has ${key} twice, as ${one} and as ${other}. Keep one.`);
    }
    agreed = value;
  }
  return agreed;
}

/** A custom field as text, whether it is a plain value, a choice, or a reference to an object. */
export function customField(record: Pick<NetboxRecord, "customFields">, name: string): string | undefined {
  return convertField(name, agreedValue([record.customFields], name), "text", toText);
}

/** The text that a key has at the top of the config context, or under any of its keys. */
export function contextValue(vm: VmRecord, key: string): string | undefined {
  return convertField(key, agreedValue(contextGroups(vm), key), "text", toText);
}

function convertField<T>(
  key: string,
  value: unknown,
  expected: string,
  convert: (value: unknown) => T | undefined,
): T | undefined {
  if (value === undefined) return undefined;
  const result = convert(value);
  if (result === undefined) throw new UserError(`${key} is ${show(value)}. Make it ${expected}.`);
  return result;
}
