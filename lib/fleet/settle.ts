import type { Construct } from "constructs";
import { GuestRenderer } from "../guest/renderer";
import type { SkippedVm } from "../inventory/inventory";
import type { Problem } from "../inventory/problem";
import type { VmSpec, VmSummary } from "../inventory/vm-spec";
import type { ITemplate, TemplateName } from "../constructs/template";
import { drawBlueprint, type Blueprint, type Finding } from "./blueprint";
import type { FleetProps } from "../constructs/fleet/fleet-props";
import { nameClashes } from "./name-clashes";

/** A VM that leaves the state. */
export type Departure = Pick<VmSummary, "id" | "diskIds">;

/** What a fleet will do with every VM of its inventory, settled before any construct is made. */
export interface FleetPlan {
  readonly templates: ReadonlyMap<string, TemplateName | ITemplate>;
  readonly blueprints: readonly Blueprint[];
  readonly decommissioned: readonly VmSummary[];
  readonly forgotten: readonly Departure[];
  readonly skipped: readonly SkippedVm[];
  readonly problems: readonly Problem[];
  /** Whether the problems stop the synthesis, or only their VMs. */
  readonly failed: boolean;
}

/** One stack's part in a fleet that is split over several. */
export interface FleetShare {
  readonly plan: FleetPlan;
  /** The VMs whose folders, tags and attributes it makes. Absent where another stack makes them. */
  readonly furnishes?: readonly Blueprint[];
}

export function planFleet(scope: Construct, props: FleetProps): FleetPlan {
  const { inventory } = props;
  const forget = new Set(props.forget);
  const isManaged = ({ id }: { readonly id: number }): boolean => !forget.has(id);
  const renderer = new GuestRenderer(props.guest, props.operatingSystems);
  const templates = templatesOf(scope, props);

  const skipped = inventory.skipped.filter(isManaged);
  const problems = inventory.problems.filter(({ vm }) => !vm || isManaged(vm));
  const reject = (spec: VmSpec, findings: readonly Finding[]): [] => {
    problems.push(...findings.map((finding) => ({ ...finding, vm: { id: spec.id, name: spec.name, url: spec.url } })));
    skipped.push({ ...spec, reason: "invalid" });
    return [];
  };
  const drawn = inventory.vms.filter(isManaged).flatMap((spec) => {
    const result = drawBlueprint(spec, { props, templates, renderer });
    return Array.isArray(result) ? reject(spec, result) : result;
  });
  const clashes = nameClashes(drawn);
  const blueprints = drawn.flatMap((blueprint) => {
    const clash = clashes.get(blueprint.spec.id);
    return clash ? reject(blueprint.spec, [clash]) : blueprint;
  });

  const general = [...renderer.problems, ...settingFaults(props, problems)];
  const records = [...inventory.vms, ...inventory.decommissioned, ...inventory.skipped];
  return {
    templates,
    blueprints,
    decommissioned: inventory.decommissioned.filter(isManaged),
    forgotten: [...forget]
      .sort((a, b) => a - b)
      .map((id) => ({ id, diskIds: records.find((vm) => vm.id === id)?.diskIds ?? [] })),
    skipped: skipped.sort((a, b) => a.id - b.id),
    problems: [...general, ...problems],
    failed: general.length > 0 || (problems.length > 0 && inventory.onInvalid !== "skip"),
  };
}

function templatesOf(scope: Construct, { templates }: FleetProps): Map<string, TemplateName | ITemplate> {
  return new Map(
    Object.entries(templates).map(([os, source]) => [
      os,
      typeof source === "string" ? { name: source } : typeof source === "function" ? source(scope) : source,
    ]),
  );
}

function settingFaults({ inventory, protect, releasedDisks = [] }: FleetProps, found: readonly Problem[]): Problem[] {
  const faults: string[] = [];
  if (protect === false && inventory.onInvalid === "skip" && found.length > 0) {
    faults.push("With `protect: false`, skipping an invalid VM would destroy it. Mend it, or turn `protect` on.");
  }
  for (const [index, { vm, disk }] of releasedDisks.entries()) {
    if (releasedDisks.slice(0, index).some((other) => other.vm === vm && other.disk === disk)) {
      faults.push(`releasedDisks has disk ${disk} of VM ${vm} twice. Keep one entry.`);
    }
  }
  return faults.map((message) => ({ message }));
}
