import type { GuestSettings } from "../../../templates/settings";

type Mapping = Readonly<Record<string, unknown>>;

/** Applies a layer of settings on top of the earlier ones. */
export function mergeSettings(earlier: GuestSettings, { replace = [], ...layer }: GuestSettings): GuestSettings {
  const discarded = new Set<string>(replace);
  const base: GuestSettings = Object.fromEntries(Object.entries(earlier).filter(([key]) => !discarded.has(key)));
  return overlay(overlay(base, layer), {
    users: both(base.users, layer.users, (a, b) => mergeBy("name", a, b, overlay)),
    routes: both(base.routes, layer.routes, (a, b) => mergeBy("to", a, b)),
    files: both(base.files, layer.files, (a, b) => mergeBy("path", a, b)),
    scripts: both(base.scripts, layer.scripts, (a, b) => mergeBy("name", a, b)),
    disks: both(base.disks, layer.disks, mergeEntries),
    packages: both(base.packages, layer.packages, (a, b) => [...new Set([...a, ...b])]),
    commands: both(base.commands, layer.commands, (a, b) => [...a, ...b]),
    cloudConfig: both(base.cloudConfig, layer.cloudConfig, mergeCloudConfig),
    sshd: both(base.sshd, layer.sshd, (a, b) =>
      overlay(overlay(a, b), { options: both(a.options, b.options, mergeKeywords) }),
    ),
  });
}

/** Mappings are merged, lists add up, and any other value replaces the earlier one. */
export function mergeCloudConfig(base: Mapping, extra: Mapping): Mapping {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(extra)) {
    const earlier = merged.get(key);
    if (Array.isArray(earlier) && Array.isArray(value)) merged.set(key, earlier.concat(value));
    else if (isMapping(earlier) && isMapping(value)) merged.set(key, mergeCloudConfig(earlier, value));
    else if (value !== undefined) merged.set(key, value);
  }
  return Object.fromEntries(merged);
}

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function both<T>(earlier: T | undefined, later: T | undefined, merge: (a: T, b: T) => T): T | undefined {
  return earlier && later && merge(earlier, later);
}

/** Like spreading, except that `undefined` replaces nothing. */
function overlay<T extends object>(base: T, layer: Partial<T>): T {
  return { ...base, ...Object.fromEntries(Object.entries(layer).filter(([, value]) => value !== undefined)) };
}

function mergeBy<T>(key: keyof T, earlier: readonly T[], later: readonly T[], merge?: (a: T, b: T) => T): T[] {
  const items = new Map(earlier.map((item) => [item[key], item]));
  for (const item of later) {
    const previous = items.get(item[key]);
    items.set(item[key], previous && merge ? merge(previous, item) : item);
  }
  return [...items.values()];
}

function mergeEntries<T extends object>(
  earlier: Readonly<Record<string, T>>,
  later: Readonly<Record<string, T>>,
): Record<string, T> {
  const entries = new Map(Object.entries(earlier));
  for (const [name, entry] of Object.entries(later)) entries.set(name, overlay(entries.get(name) ?? entry, entry));
  return Object.fromEntries(entries);
}

/** sshd ignores the case of keywords, and takes the first of two that are alike. */
function mergeKeywords<T>(a: Readonly<Record<string, T>>, b: Readonly<Record<string, T>>): Record<string, T> {
  const entries = [...Object.entries(a), ...Object.entries(b)];
  return Object.fromEntries(new Map(entries.map((entry) => [entry[0].toLowerCase(), entry])).values());
}
