import type { Host } from "../../templates/host";
import type { GuestRenderer, RenderedGuest } from "../guest/renderer";
import type { Problem } from "../inventory/problem";
import type { Placement, VmSpec } from "../inventory/vm-spec";
import type { ITemplate, TemplateName } from "../constructs/template";
import { textFaults } from "../constructs/text/literal";
import { nameFaults, optionFaults } from "./text-checks";
import { oversizedValues } from "../guest/guestinfo";
import type { VmOptions } from "../constructs/vm/vm-props";
import { diskSlotFaults, diskSlots, type DiskSlot } from "./disk-slots";
import type { FleetProps, RescueIso, VmSettings } from "../constructs/fleet/fleet-props";
import { heritageOf, type Heritage } from "./adoption";
import { definedOf, mergePlacement, placementFaults } from "./placement";
import { vmSettingsFaults } from "../constructs/fleet/prop-schemas";
import { attributeValues, deviceTextFaults, tagNames, tokenFaults } from "./record-text";

/** One VM with NetBox, the fleet's props and `perVm` merged and checked. Everything in vCenter is still a name. */
export interface Blueprint extends Omit<Heritage, "faults"> {
  readonly spec: VmSpec;
  readonly placement: Placement;
  readonly options: VmOptions;
  readonly disks: readonly DiskSlot[];
  readonly host: Host;
  /** Absent for an adopted VM, as `guest` is. */
  readonly template?: TemplateName | ITemplate;
  readonly guest?: RenderedGuest;
  readonly tags?: readonly string[];
  readonly attributes?: readonly (readonly [name: string, value: string])[];
  readonly antiAffinityKey?: string;
  readonly rescue?: RescueIso;
}

export interface Drawing {
  readonly props: FleetProps;
  readonly templates: ReadonlyMap<string, TemplateName | ITemplate>;
  readonly renderer: GuestRenderer;
}

export type Finding = Omit<Problem, "vm">;

export function drawBlueprint(spec: VmSpec, { props, templates, renderer }: Drawing): Blueprint | Finding[] {
  const forged = tokenFaults(spec);
  if (forged.length > 0) return forged.map((message) => ({ message }));

  const given = props.perVm?.(spec);
  const misgiven = given ? vmSettingsFaults(given) : [];
  if (misgiven.length > 0) return misgiven.map((message) => ({ message }));

  const own = given ?? {};
  const placement = mergePlacement({ datacenter: props.datacenter }, props.placement, spec.placement, own.placement);
  const { faults: heritageFaults, origin, interfaces, importPath } = heritageOf(spec, placement, props);
  const isCloned = origin?.kind !== "adopted";
  const templateKey = own.template ?? spec.os;
  const blueprint: Blueprint = {
    spec,
    origin,
    interfaces,
    importPath,
    placement,
    options: mergeOptions(props, spec, own),
    disks: diskSlots(spec, props.releasedDisks?.filter(({ vm }) => vm === spec.id) ?? []),
    host: { instanceId: `netbox-vm-${spec.id}`, name: spec.name, os: spec.os, interfaces: spec.interfaces },
    template: isCloned ? templates.get(templateKey) : undefined,
    tags: props.vsphereTags && tagNames(spec),
    attributes: props.customAttributes && attributeValues(spec, props.customAttributes),
    antiAffinityKey: own.antiAffinityKey ?? spec.antiAffinityKey,
    rescue: props.rescue?.[spec.id],
  };

  const faults = [...heritageFaults, ...faultsOf(blueprint)];
  if (isCloned && !blueprint.template) faults.push(noTemplate(templateKey, [...templates.keys()]));
  const { host, template, options } = blueprint;
  const overrides = [
    { source: "the config context", settings: spec.guest, fromNetBox: true },
    { source: "perVm", settings: own.guest },
  ].filter(({ settings }) => settings !== undefined);
  const guest = template && renderer.render(host, { os: template.os, overrides });
  if (guest && "problems" in guest) return [...faults.map((message) => ({ message })), ...guest.problems];
  if (guest) faults.push(...oversizedValues(guest.payload, options.extraConfig));
  return faults.length > 0 ? faults.map((message) => ({ message })) : { ...blueprint, guest };
}

function mergeOptions(props: FleetProps, spec: VmSpec, own: VmSettings): VmOptions {
  return {
    hardware: { ...props.hardware, ...definedOf(spec.hardware), ...definedOf(own.hardware) },
    linkedClone: own.linkedClone ?? props.linkedClone,
    waitForNetworkMinutes: own.waitForNetworkMinutes ?? props.waitForNetworkMinutes,
    extraConfig: { ...props.extraConfig, ...own.extraConfig },
    ignoreChanges: joined(props.ignoreChanges, own.ignoreChanges),
    note: own.note,
    tagIds: joined(props.tagIds, own.tagIds),
  };
}

export function joined<T>(first?: readonly T[], second?: readonly T[]): readonly T[] | undefined {
  return first && second ? [...first, ...second] : (first ?? second);
}

function faultsOf({ spec, placement, options, disks, tags, attributes, antiAffinityKey, rescue }: Blueprint): string[] {
  const faults = [
    ...nameFaults(spec.vsphereName),
    ...placementFaults(placement),
    ...optionFaults(options),
    ...diskSlotFaults(disks),
    ...deviceTextFaults(spec),
    ...textFaults([
      ["the anti-affinity key", antiAffinityKey],
      ["the path of the rescue ISO", rescue?.path],
      ...(tags ?? []).map((name) => [`tag ${JSON.stringify(name)}`, name] as const),
      ...(attributes ?? []).map(([name, value]) => [`custom attribute ${name}`, value] as const),
    ]),
  ];
  const cores = options.hardware?.coresPerSocket ?? 1;
  if (spec.cpus % cores !== 0) faults.push(`${spec.cpus} CPUs do not fill sockets of ${cores} cores. Change either.`);
  if (placement.datastoreCluster && spec.disks.some(({ datastore }) => datastore)) {
    faults.push(
      "a disk has a datastore of its own, which a datastore cluster does not allow. Give the VM a datastore.",
    );
  }
  if (rescue && spec.treatment === "hold") {
    faults.push(`is in \`rescue\`, but status ${spec.status} leaves it alone. Make it active.`);
  }
  return faults;
}

function noTemplate(os: string, known: readonly string[]): string {
  const has = known.length > 0 ? `has ${new Intl.ListFormat("en-GB").format(known.toSorted())}` : "is empty";
  return `no template for OS ${JSON.stringify(os)}. Add it to \`templates\`, which ${has}.`;
}
