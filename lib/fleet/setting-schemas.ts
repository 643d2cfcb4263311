import { z } from "zod";
import { windowsSchema } from "../guest/windows/settings";
import { closed } from "../input/closed-object";
import type { Hardware, Placement } from "../inventory/vm-spec";
import type { AdoptOptions, VmSettings } from "./settings";
import type { VmOptions } from "./vm-options";

export type Shape<T> = Record<keyof T, z.ZodType>;

export const text = z.string();
export const flag = z.boolean();
const count = z.int().nonnegative();
export const ids = z.array(z.int());
export const texts = z.array(text);

export const placement = closed({
  datacenter: text,
  cluster: text,
  host: text,
  resourcePool: text,
  folder: text,
  datastore: text,
  datastoreCluster: text,
  storagePolicy: text,
} satisfies Shape<Placement>);

export const options = {
  hardware: closed({
    coresPerSocket: z.int().positive(),
    cpuHotAdd: flag,
    memoryHotAdd: flag,
    cpuReservationMhz: count,
    memoryReservationMiB: count,
    tpm: flag,
    clientCdrom: flag,
  } satisfies Shape<Hardware>),
  windows: windowsSchema,
  linkedClone: flag,
  waitForNetworkMinutes: count,
  shutdownTimeoutMinutes: z.int().min(1).max(10, "the provider waits 10 minutes at most"),
  extraConfig: z.record(text, text),
  ignoreChanges: texts,
  tagIds: texts,
} satisfies Shape<Omit<VmOptions, "note">>;

const vmSettings = closed({
  ...options,
  note: text,
  placement,
  guest: z.unknown(),
  template: text,
  antiAffinityKey: text,
  interfaces: ids,
} satisfies Shape<VmSettings>);

const diskAddress = text.regex(/^(scsi|sata|ide|nvme):\d:\d\d?$/, "expected an address like scsi:0:1");

const adoptOptions = closed({
  path: text.startsWith("/", "expected a path like /dc-01/vm/web1"),
  disks: z.array(z.strictObject({ label: text, address: diskAddress.optional() })),
  interfaces: ids,
} satisfies Shape<AdoptOptions>);

export function vmSettingsProblems(settings: unknown): string[] {
  return problemsIn("perVm", vmSettings, settings);
}

export function adoptOptionsProblems(given: unknown): string[] {
  return problemsIn("adopt", adoptOptions, given);
}

export function problemsIn(name: string, schema: z.ZodType, value: unknown): string[] {
  const issues = schema.safeParse(value).error?.issues ?? [];
  return issues.map(({ path, message }) => `${[name, ...path].join(".")}: ${message}`);
}
