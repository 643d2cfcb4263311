import { oversizedValues } from "../guest/guestinfo";
import type { GuestRecord } from "../guest/records";
import type { GuestRenderer, RenderedGuest } from "../guest/renderer";
import type { WindowsGuest } from "../guest/windows/customization";
import { mergeWindowsSettings } from "../guest/windows/settings";
import type { Problem } from "../inventory/problem";
import type { VmSpec } from "../inventory/vm-spec";
import { adoptionOf } from "./adoption";
import { asItRuns } from "./discovered/as-it-runs";
import { notAdoptedProblem, type DiscoveryChecks } from "./discovered/discovery-checks";
import { buildRefusal } from "./build-refusal";
import { diskSlotProblems, diskSlots, releaseProblems } from "./disk-slots";
import type { Draft } from "./draft";
import { hostDisks, mountsFromNetBox } from "./guest-disks";
import { inNameOrder, inStatedOrder, statedOrderProblems } from "./interface-order";
import { definedOf, placementProblems, settledPlacement } from "./placement";
import { attributeValues, deviceTexts, tagNames, tokenProblems } from "./record-text";
import { vmSettingsProblems } from "./setting-schemas";
import type { FleetSettings, VmSettings } from "./settings";
import type { TextChecks } from "./text-checks";
import type { VmOptions } from "./vm-options";

/** One VM with NetBox, the fleet's props and `perVm` merged and checked. Everything in vCenter is still a name. */
export interface Blueprint extends Draft {
  /** Absent for an adopted VM. */
  readonly guest?: RenderedGuest;
  /** Takes the place of `guest` for a VM that vCenter customizes. */
  readonly windows?: WindowsGuest;
  /** What its guest has been given since it was built. */
  readonly record?: GuestRecord;
  readonly tags?: readonly string[];
  readonly attributes?: readonly (readonly [name: string, value: string])[];
  readonly antiAffinityKey?: string;
  /** How many of its first NICs `perVm` has put in order. */
  readonly statedNics?: number;
  /** Why it must not be cloned, and the remedy. It is managed as usual if it is in the state. */
  readonly refusal?: string;
  /** The held VMs that claim an address or a MAC of its own. It must not be cloned beside one that exists. */
  readonly rivals?: readonly number[];
  /** Why it is left as it is, where its status is not the reason. */
  readonly heldBecause?: string;
}

/** What the VMs of a fleet are all settled with. */
export interface FleetContext {
  readonly settings: FleetSettings;
  readonly text: TextChecks;
  readonly renderer: GuestRenderer;
  readonly discovery?: DiscoveryChecks;
}

/** A problem whose VM is known from where it stands. */
export type VmProblem = Omit<Problem, "vm">;

export function settleVm(spec: VmSpec, context: FleetContext): Blueprint | VmProblem[] {
  const { settings, renderer } = context;
  const { templates } = settings;
  const forged = tokenProblems(spec);
  if (forged.length > 0) return forged.map((message) => ({ message }));

  const given = settings.perVm?.(spec);
  const misgiven = given ? vmSettingsProblems(given) : [];
  if (misgiven.length > 0) return misgiven.map((message) => ({ message }));

  const own = given ?? {};
  const placement = settledPlacement(spec, settings, own.placement);
  const {
    problems: adoptionProblems,
    origin,
    interfaces,
    importPath,
    importUuid,
  } = adoptionOf(spec, placement, settings);
  const isCloned = origin?.kind !== "adopted";
  const templateKey = own.template ?? spec.os;
  const released = settings.releasedDisks?.filter(({ vm }) => vm === spec.id) ?? [];
  const hasLabels = !isCloned && (importUuid !== undefined || Boolean(origin?.disks.length));
  const disks = diskSlots(spec, released, hasLabels);
  const draft: Blueprint = {
    spec,
    origin,
    interfaces,
    importPath,
    importUuid,
    placement,
    options: mergeOptions(settings, spec, own),
    disks,
    host: {
      instanceId: `netbox-vm-${spec.id}`,
      name: spec.name,
      os: spec.os,
      interfaces: inNameOrder(spec.interfaces),
      disks: hostDisks(disks, origin),
    },
    template: isCloned ? templateKey : undefined,
    tags: settings.vsphereTags && tagNames(spec),
    attributes: settings.customAttributes && attributeValues(spec, settings.customAttributes),
    antiAffinityKey: own.antiAffinityKey ?? spec.antiAffinityKey,
    rescue: settings.rescue?.[spec.id],
    statedNics: own.interfaces?.length,
    refusal: spec.running ? undefined : buildRefusal(spec, settings),
    rivals: settings.inventory.rivals?.get(spec.id),
    record: settings.records?.guests.get(spec.id),
  };

  const notAdopted = notAdoptedProblem(draft);
  if (notAdopted) return [{ message: notAdopted }];
  const discovered = spec.running && asItRuns(draft, spec.running, own);
  const blueprint = {
    ...draft,
    ...discovered?.draft,
    interfaces: inStatedOrder((discovered?.draft ?? draft).interfaces, own.interfaces),
  };
  const messages = [
    ...adoptionProblems,
    ...statedOrderProblems(interfaces, own.interfaces),
    ...(discovered?.problems ?? []),
    ...problemsOf(blueprint, context),
  ];
  if (!hasLabels) messages.push(...releaseProblems(disks, released));
  const template = templates?.get(templateKey);
  const lacksTemplate = isCloned && templates && !template;
  if (lacksTemplate) messages.push(noTemplate(templateKey, [...templates.keys()]));
  const { host, options } = blueprint;
  const overrides = [
    { source: "the config context", settings: spec.guest, fromNetBox: true },
    mountsFromNetBox(spec),
    { source: "perVm", settings: own.guest },
  ].filter(({ settings }) => settings !== undefined);
  const isWindows = isCloned && !lacksTemplate && renderer.isWindows(template?.os ?? host.os);
  if (context.discovery) messages.push(...context.discovery.problemsOf(blueprint, !isWindows));
  if (isWindows) {
    const windows = renderer.customize(host, { os: template?.os, overrides }, options.windows);
    const problems = messages.map((message) => ({ message }));
    if ("problems" in windows) return [...problems, ...windows.problems];
    return problems.length > 0 ? problems : { ...blueprint, windows };
  }
  const guest = isCloned && !lacksTemplate ? renderer.render(host, { os: template?.os, overrides }) : undefined;
  if (guest && "problems" in guest) return [...messages.map((message) => ({ message })), ...guest.problems];
  if (guest) messages.push(...oversizedValues(guest.payload, options.extraConfig));
  return messages.length > 0 ? messages.map((message) => ({ message })) : { ...blueprint, guest };
}

const ATTRIBUTES = { cpus: "num_cpus", memory: "memory", disks: "disk" } as const;

function mergeOptions(settings: FleetSettings, spec: VmSpec, own: VmSettings): VmOptions {
  return {
    hardware: { ...settings.hardware, ...definedOf(spec.hardware), ...definedOf(own.hardware) },
    windows: mergeWindowsSettings(settings.windows, own.windows),
    linkedClone: own.linkedClone ?? settings.linkedClone,
    waitForNetworkMinutes: own.waitForNetworkMinutes ?? settings.waitForNetworkMinutes,
    shutdownTimeoutMinutes: own.shutdownTimeoutMinutes ?? settings.shutdownTimeoutMinutes,
    extraConfig: { ...settings.extraConfig, ...own.extraConfig },
    ignoreChanges: joined(
      joined(settings.ignoreChanges, own.ignoreChanges),
      spec.asItRuns?.map((size) => ATTRIBUTES[size]),
    ),
    note: own.note,
    tagIds: joined(settings.tagIds, own.tagIds),
  };
}

export function joined<T>(first?: readonly T[], second?: readonly T[]): readonly T[] | undefined {
  return first && second ? [...first, ...second] : (first ?? second);
}

function problemsOf(blueprint: Blueprint, { settings, text }: FleetContext): string[] {
  const { spec, placement, options, disks, tags, attributes, antiAffinityKey, rescue } = blueprint;
  const problems = [
    ...text.name(spec.vsphereName),
    ...(settings.templates ? placementProblems(placement, text) : []),
    ...text.options(options),
    ...diskSlotProblems(disks),
    ...text.fields([
      ...deviceTexts(spec),
      ["the anti-affinity key", antiAffinityKey],
      ["the path of the rescue ISO", rescue?.path],
      ...(tags ?? []).map((name) => [`tag ${JSON.stringify(name)}`, name] as const),
      ...(attributes ?? []).map(([name, value]) => [`custom attribute ${name}`, value] as const),
    ]),
  ];
  const cores = options.hardware?.coresPerSocket ?? 1;
  if (spec.cpus % cores !== 0)
    problems.push(
      `${spec.cpus} CPUs do not fill sockets of ${cores} cores. Change either. ` +
        "NetBox's vcpus must be a multiple of `hardware.coresPerSocket` or vmware_cores_per_socket.",
    );
  if (placement.datastoreCluster && spec.disks.some(({ datastore }) => datastore)) {
    problems.push(
      "a disk has a datastore of its own, which a datastore cluster does not allow. Give the VM a datastore.",
    );
  }
  if (rescue && spec.treatment === "hold") {
    problems.push(`is in \`rescue\`, but status ${spec.status} leaves it alone. Make it active.`);
  }
  return problems;
}

function noTemplate(os: string, known: readonly string[]): string {
  const has = known.length > 0 ? `has ${new Intl.ListFormat("en-GB").format(known.toSorted())}` : "is empty";
  return `no template for OS ${JSON.stringify(os)}. Add it to \`templates\`, which ${has}.`;
}
