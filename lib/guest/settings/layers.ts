import type { GuestSettings } from "../../../templates/settings";
import { applicableKeys, recognize } from "../os-spelling";
import type { GuestProblem } from "../problem";
import { WINDOWS, windowsLayerProblems, type OsIdentity } from "../windows/windows-os";
import { accessProblems } from "./access";
import type { GuestDefaults } from "./defaults";
import { mergeSettings } from "./merge";
import { defaultsSchema, parseLayer, settingsSchema, type Parsed } from "./schema";

/** Settings for one VM, not yet checked. */
export interface GuestOverride {
  /** Names the layer in messages, such as `config context`. */
  readonly source: string;
  readonly settings: unknown;
  /** Subjects the layer to `allowFromNetBox`. @default false */
  readonly fromNetBox?: boolean;
}

/** Merged settings. The host name stands apart, so that VMs which differ in nothing else share the rest. */
export interface Resolved {
  readonly hostname?: string;
  readonly settings: GuestSettings;
}

/** Checks and merges the layers of settings, once for each distinct combination. */
export class SettingsLayers {
  /** Problems of the fleet's own settings. */
  readonly problems: readonly GuestProblem[];
  private readonly defaults: GuestDefaults;
  private readonly results = new Map<OsIdentity, Map<string, Parsed<Resolved>>>();
  private readonly distinct = new Map<string, GuestSettings>();

  constructor(defaults: unknown, known: readonly OsIdentity[]) {
    const parsed = parseLayer<GuestDefaults>(defaultsSchema, defaults ?? {}, "guest settings");
    this.defaults = "value" in parsed ? parsed.value : {};
    this.problems = "value" in parsed ? unknownKeys(parsed.value, known) : parsed.problems;
  }

  resolve(os: OsIdentity, spellings: readonly string[], overrides: readonly GuestOverride[]): Parsed<Resolved> {
    const given = overrides.filter(({ settings }) => settings !== undefined && settings !== null);
    const results = this.results.get(os) ?? new Map<string, Parsed<Resolved>>();
    this.results.set(os, results);
    const key = JSON.stringify([spellings, given]);
    let result = results.get(key);
    if (!result) results.set(key, (result = this.merge(os, spellings, given)));
    return result;
  }

  private merge(os: OsIdentity, spellings: readonly string[], overrides: readonly GuestOverride[]): Parsed<Resolved> {
    const { byOs = {}, allowFromNetBox, ...fleet } = this.defaults;
    const ofOs = applicableKeys(Object.keys(byOs), os, spellings).map((key) => byOs[key] ?? {});
    const layers = [fleet, ...ofOs];
    const problems: GuestProblem[] = [];
    for (const { source, settings, fromNetBox } of overrides) {
      const parsed = parseLayer<GuestSettings>(settingsSchema, settings, source);
      if ("problems" in parsed) {
        problems.push(...parsed.problems);
        continue;
      }
      if (fromNetBox && allowFromNetBox) problems.push(...forbidden(parsed.value, allowFromNetBox, source));
      layers.push(parsed.value);
    }
    if (problems.length > 0) return { problems };

    const { hostname, ...settings } = layers.reduce(mergeSettings, {});
    const messages = os === WINDOWS ? windowsLayerProblems(ofOs) : accessProblems(settings);
    if (messages.length > 0) return { problems: messages.map((message) => ({ where: "guest settings", message })) };
    return { value: { hostname, settings: this.shared(settings) } };
  }

  private shared(settings: GuestSettings): GuestSettings {
    const key = JSON.stringify(settings);
    if (!this.distinct.has(key)) this.distinct.set(key, settings);
    return this.distinct.get(key) ?? settings;
  }
}

function unknownKeys({ byOs = {} }: GuestDefaults, known: readonly OsIdentity[]): GuestProblem[] {
  const names = new Set(known.flatMap(({ name, families = [] }) => [...families, name]));
  return Object.keys(byOs)
    .filter((key) => !names.has(key.toLowerCase()) && !recognize(key, known))
    .map((key) => ({
      where: "guest settings",
      message: `byOs has ${JSON.stringify(key)}, which names no OS. Use one of ${[...names].join(", ")}; an OS may have a version.`,
    }));
}

function forbidden(
  { replace = [], ...layer }: GuestSettings,
  allowed: readonly string[],
  where: string,
): GuestProblem[] {
  return [...new Set([...Object.keys(layer), ...replace])]
    .filter((name) => !allowed.includes(name))
    .map((name) => ({
      where,
      message: `${name} may not be set from NetBox. Remove it, or list it in allowFromNetBox.`,
    }));
}
