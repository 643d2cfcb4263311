import type { Problem } from "../inventory/problem";
import type { VmSpec } from "../inventory/vm-spec";
import { adoptionOf } from "./adoption";
import type { Blueprint, FleetContext } from "./blueprint";
import { diskSlots } from "./disk-slots";
import { settledPlacement } from "./placement";
import { tagNames } from "./record-text";
import { vmSettingsProblems } from "./setting-schemas";
import type { FleetSettings, VmSettings } from "./settings";

/** As much of a blueprint as a faulty record still gives. Any of it may be wrong, so none of it reaches the VM. */
export type Sketch = Pick<
  Blueprint,
  "spec" | "placement" | "origin" | "importPath" | "disks" | "tags" | "antiAffinityKey"
>;

/** An invalid VM under `onInvalid: "hold"`: left as it is if it exists, and otherwise not built. */
export interface HeldVm extends Sketch {
  readonly reasons: readonly string[];
  /** No stack's state can have it, since no partition was ever synthesized with it. */
  readonly isNew?: boolean;
}

/** A VM that waits for somebody to mend it, and why. */
export interface HoldNotice {
  readonly id: number;
  readonly name: string;
  readonly reasons: readonly string[];
}

/** Leaves a valid VM as it is, under any policy. Unlike an invalid one, it can still be adopted. */
export function withHold(blueprint: Blueprint, reason: string): Blueprint {
  return { ...blueprint, spec: { ...blueprint.spec, treatment: "hold" }, heldBecause: reason };
}

/** Whether a valid VM is kept if it exists and otherwise not built. One that came from elsewhere does exist. */
export function mayBeUnbuilt({ spec, origin }: Blueprint, { inventory }: Pick<FleetSettings, "inventory">): boolean {
  return inventory.onInvalid === "hold" && spec.treatment === "hold" && !origin;
}

export function sketchOf(draft: VmSpec, { settings, text }: FleetContext): Sketch {
  const given = attempt(() => settings.perVm?.(draft));
  const own: VmSettings = given && vmSettingsProblems(given).length === 0 ? given : {};
  const placement = settledPlacement(draft, settings, own.placement);
  const isUsable = (name: string | undefined): boolean => text.fields([["", name]]).length === 0;
  const hasFolder = isUsable(placement.datacenter) && text.folder(placement.folder).length === 0;
  const adoption = attempt(() => adoptionOf(draft, placement, settings));
  return {
    spec: { ...draft, treatment: "hold" },
    placement: hasFolder ? placement : { ...placement, folder: undefined },
    origin: adoption?.origin,
    importPath: adoption?.importPath,
    disks: diskSlots(draft, settings.releasedDisks?.filter(({ vm }) => vm === draft.id) ?? []),
    tags: settings.vsphereTags && tagNames(draft).filter(isUsable),
    antiAffinityKey: own.antiAffinityKey ?? draft.antiAffinityKey,
  };
}

export function withReasons(sketches: readonly Sketch[], problems: readonly Problem[]): HeldVm[] {
  const reasons = new Map(sketches.map(({ spec }): [number | undefined, string[]] => [spec.id, []]));
  for (const { vm, where, message } of problems) reasons.get(vm?.id)?.push(where ? `${where}: ${message}` : message);
  return sketches
    .map((sketch) => ({ ...sketch, reasons: reasons.get(sketch.spec.id) ?? [] }))
    .sort((a, b) => a.spec.id - b.spec.id);
}

export function holdNotices({
  held,
  blueprints,
}: {
  readonly held: readonly HeldVm[];
  readonly blueprints: readonly Blueprint[];
}): HoldNotice[] {
  const valid = blueprints.flatMap(({ spec, heldBecause }) => (heldBecause ? { spec, reasons: [heldBecause] } : []));
  return [...held, ...valid].map(({ spec: { id, name }, reasons }) => ({ id, name, reasons }));
}

/** Users' callbacks were written for whole records. */
function attempt<T>(callback: () => T): T | undefined {
  try {
    return callback();
  } catch {
    return undefined;
  }
}
