import { z } from "zod";
import { closed } from "../../input/closed-object";
import type { Hardware, Placement } from "../../inventory/vm-spec";
import { UserError } from "../../user-error";
import type { VmOptions } from "../vm/vm-props";
import type { AdoptOptions, FleetProps, VmSettings } from "./fleet-props";

// Most apps run with no type check, and a misspelt `fromLoop` or `forget` would be silently dropped.

type Shape<T> = Record<keyof T, z.ZodType>;

const text = z.string();
const flag = z.boolean();
const count = z.int().nonnegative();
const ids = z.array(z.int());
const texts = z.array(text);
export const callback = z.custom((value) => typeof value === "function", "expected a function");
const object = z.custom((value) => typeof value === "object" && value !== null, "expected an object");
const having = (key: string) => (value: unknown) => typeof value === "object" && value !== null && key in value;
const selection = z.union([ids, callback], "expected NetBox ids or a function");
const allOrSome = z.union([flag, texts], "expected true or a list of names");

const placement = closed({
  datacenter: text,
  cluster: text,
  host: text,
  resourcePool: text,
  folder: text,
  datastore: text,
  datastoreCluster: text,
  storagePolicy: text,
} satisfies Shape<Placement>);

const options = {
  hardware: closed({
    coresPerSocket: z.int().positive(),
    cpuHotAdd: flag,
    memoryHotAdd: flag,
    cpuReservationMhz: count,
    memoryReservationMiB: count,
  } satisfies Shape<Hardware>),
  linkedClone: flag,
  waitForNetworkMinutes: count,
  extraConfig: z.record(text, text),
  ignoreChanges: texts,
  tagIds: texts,
} satisfies Shape<Omit<VmOptions, "note">>;

const fleet = {
  ...options,
  inventory: z.custom(having("vms"), "expected what loadInventory gives. Await fetchInventory"),
  datacenter: text,
  templates: z.record(
    text,
    z.union(
      [text, callback, z.custom(having("name")), z.custom(having("templateId"))],
      "expected a name, a template or a function",
    ),
  ),
  guest: z.unknown(),
  operatingSystems: z.array(object),
  userData: z.enum(["cloudinit_config", "inline"]),
  placement,
  perVm: callback,
  customize: callback,
  clusters: object,
  datastores: object,
  switches: object,
  networks: object,
  vsphereTags: z.strictObject({ category: text }),
  customAttributes: z.record(text, z.union([text, callback], "expected a field's name or a function")),
  existing: closed({ folders: allOrSome, tags: flag, customAttributes: allOrSome }),
  mandatoryAntiAffinity: flag,
  adopt: selection,
  fromLoop: z.strictObject({ vms: selection, resource: text.regex(/^[\w-]+$/).optional(), diskLabel: text.optional() }),
  forget: ids,
  releasedDisks: z.array(z.strictObject({ vm: z.int(), disk: z.int(), action: z.enum(["delete", "keep", "detach"]) })),
  rescue: z.record(text.regex(/^\d+$/), z.strictObject({ datastore: text, path: text })),
  protect: flag,
  ansibleInventory: z.union([text, z.literal(false)], "expected a file name or false"),
  provider: object,
  share: callback,
} satisfies Shape<FleetProps>;

const vmSettings = closed({
  ...options,
  note: text,
  placement,
  guest: z.unknown(),
  template: text,
  antiAffinityKey: text,
} satisfies Shape<VmSettings>);

const diskAddress = text.regex(/^(scsi|sata|ide|nvme):\d:\d\d?$/, "expected an address like scsi:0:1");

const adoptOptions = closed({
  path: text.startsWith("/", "expected a path like /dc-01/vm/web1"),
  disks: z.array(z.strictObject({ label: text, address: diskAddress.optional() })),
  interfaces: ids,
} satisfies Shape<AdoptOptions>);

/** @param others - the props of a construct that holds the fleet */
export function checkFleetProps(path: string, props: FleetProps, others: z.ZodRawShape = {}): void {
  const schema = closed({ ...fleet, ...others });
  const missing = (["inventory", "templates"] as const).filter((name) => props[name] === undefined);
  const faults = [...faultsIn("props", schema, props), ...missing.map((name) => `props.${name} is missing. Give it.`)];
  if (faults.length > 0) throw new UserError(faults.map((fault) => `${path}: ${fault}`).join("\n"));
}

export function vmSettingsFaults(settings: unknown): string[] {
  return faultsIn("perVm", vmSettings, settings);
}

export function adoptOptionsFaults(given: unknown): string[] {
  return faultsIn("adopt", adoptOptions, given);
}

function faultsIn(name: string, schema: z.ZodType, value: unknown): string[] {
  const issues = schema.safeParse(value).error?.issues ?? [];
  return issues.map(({ path, message }) => `${[name, ...path].join(".")}: ${message}`);
}
