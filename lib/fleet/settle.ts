import { GuestRenderer } from "../guest/renderer";
import type { SkippedVm } from "../inventory/inventory";
import type { Problem } from "../inventory/problem";
import type { VmSpec, VmSummary } from "../inventory/vm-spec";
import { settleVm, type Blueprint, type FleetContext, type VmProblem } from "./blueprint";
import { computerNameClashes } from "./computer-name-clashes";
import { DiscoveryChecks, discoveryProblems } from "./discovered/discovery-checks";
import { safeguarded } from "./discovered/safeguards";
import { furtherProblems } from "./further-problems";
import { sketchOf, withReasons, type HeldVm, type Sketch } from "./hold";
import { machineClaims, type MachineClaims } from "./machine-claims";
import { nameClashes } from "./name-clashes";
import type { FleetSettings } from "./settings";
import { TextChecks } from "./text-checks";

/** A VM that is destroyed or forgotten. */
export type RemovedVm = Pick<VmSummary, "id" | "diskIds">;

/** A VM that leaves the state, and stays in vCenter. */
export interface ForgottenVm extends RemovedVm {
  /** Absent where its record is gone. */
  readonly sketch?: Sketch;
}

/** What a fleet will do with every VM of its inventory, settled before any construct is made. */
export interface SettledFleet {
  readonly blueprints: readonly Blueprint[];
  /** The invalid VMs, under `onInvalid: "hold"`. They are among the skipped ones too. */
  readonly held: readonly HeldVm[];
  readonly claims: MachineClaims;
  readonly decommissioned: readonly VmSummary[];
  readonly forgotten: readonly ForgottenVm[];
  readonly skipped: readonly SkippedVm[];
  readonly problems: readonly Problem[];
  /** Whether the problems stop the synthesis, or only their VMs. */
  readonly failed: boolean;
}

export function settleFleet(settings: FleetSettings): SettledFleet {
  const { inventory } = settings;
  const forget = new Set(settings.forget);
  const isManaged = ({ id }: { readonly id: number }): boolean => !forget.has(id);
  const renderer = new GuestRenderer(settings.guest, settings.operatingSystems);
  const discovery = inventory.discovered && new DiscoveryChecks(inventory.discovered, settings);
  const context = { settings, renderer, text: new TextChecks(settings.isToken), discovery };

  const skipped = inventory.skipped.filter(isManaged);
  const problems = inventory.problems.filter(({ vm }) => !vm || isManaged(vm));
  const rejected = inventory.rejected?.filter(isManaged) ?? [];
  for (const problem of furtherProblems(rejected, problems, context)) problems.push(problem);
  const holds = inventory.onInvalid === "hold";
  const sketches = holds ? rejected.map((spec) => sketchOf(spec, context)) : [];
  const reject = (spec: VmSpec, found: readonly VmProblem[]): [] => {
    problems.push(...found.map((problem) => ({ ...problem, vm: { id: spec.id, name: spec.name, url: spec.url } })));
    skipped.push({ ...spec, reason: "invalid" });
    if (holds) sketches.push(sketchOf(spec, context));
    return [];
  };
  const valid = inventory.vms.filter(isManaged).flatMap((spec) => {
    const result = holds ? settleOrFault(spec, context) : settleVm(spec, context);
    return Array.isArray(result) ? reject(spec, result) : safeguarded(result);
  });
  const clashes = new Map([...computerNameClashes(valid), ...nameClashes(valid, holds ? sketches : undefined)]);
  const blueprints = valid.flatMap((blueprint) => {
    const clash = clashes.get(blueprint.spec.id);
    return clash ? reject(blueprint.spec, [clash]) : blueprint;
  });

  const general = [...renderer.problems, ...settingProblems(settings, problems), ...discoveryProblems(settings)];
  const held = withReasons(sketches, problems);
  const decommissioned = inventory.decommissioned.filter(isManaged);
  return {
    blueprints,
    held,
    claims: machineClaims([...blueprints, ...held], decommissioned),
    decommissioned,
    forgotten: forgottenVms(context),
    skipped: skipped.sort((a, b) => a.id - b.id),
    problems: [...general, ...problems],
    failed: general.length > 0 || (problems.length > 0 && inventory.onInvalid !== "skip" && !holds),
  };
}

function forgottenVms(context: FleetContext): ForgottenVm[] {
  const { vms, rejected = [], decommissioned, skipped } = context.settings.inventory;
  const byId = <Vm extends RemovedVm>(records: readonly Vm[]): Map<number, Vm> =>
    new Map(records.map((vm) => [vm.id, vm]));
  const [specs, records] = [byId([...vms, ...rejected]), byId([...vms, ...decommissioned, ...skipped])];
  return [...new Set(context.settings.forget)]
    .sort((a, b) => a - b)
    .map((id) => {
      const spec = specs.get(id);
      return { id, diskIds: records.get(id)?.diskIds ?? [], sketch: spec && sketchOf(spec, context) };
    });
}

/** A callback that trips over one record is a fault of that VM. */
function settleOrFault(spec: VmSpec, context: FleetContext): Blueprint | VmProblem[] {
  try {
    return settleVm(spec, context);
  } catch (error) {
    return [
      { message: `a function in the fleet's props threw ${String(error)}. Correct the record, or the function.` },
    ];
  }
}

function settingProblems(
  { inventory, protect, releasedDisks = [] }: FleetSettings,
  found: readonly Problem[],
): Problem[] {
  const problems: string[] = [];
  if (protect === false && inventory.onInvalid === "skip" && found.length > 0) {
    problems.push("With `protect: false`, skipping an invalid VM would destroy it. Mend it, or turn `protect` on.");
  }
  for (const [index, { vm, disk }] of releasedDisks.entries()) {
    if (releasedDisks.slice(0, index).some((other) => other.vm === vm && other.disk === disk)) {
      problems.push(`releasedDisks has disk ${disk} of VM ${vm} twice. Keep one entry.`);
    }
  }
  return problems.map((message) => ({ message }));
}
