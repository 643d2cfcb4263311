import type { InspectedFleet, InspectedVm } from "../../fleet/inspection";
import type { Problem } from "../../inventory/problem";
import { summarizeProblems } from "../../inventory/problem-summary";
import type { VmSummary } from "../../inventory/vm-spec";
import type { Annotation, Inspection } from "../app/inspection";

// `check --json` prints these as they are, so their fields are a promise to users' scripts.

/** What synthesis does about a VM. */
export const ACTIONS = ["build", "adopt", "hold", "skip", "destroy", "forget", "invalid"] as const;
export type Action = (typeof ACTIONS)[number];

/** Of a forgotten VM only the id is known, and only one that will exist has the fields from `vsphereName` on. */
export interface CheckedVm {
  readonly id: number;
  readonly action: Action;
  /** Set where a fault keeps it from being built or changed, while the other VMs go ahead. */
  readonly held?: true;
  readonly name?: string;
  readonly status?: string;
  readonly url?: string;
  readonly vsphereName?: string;
  readonly stack?: string;
  readonly address?: string;
  readonly os?: string;
  readonly cpus?: number;
  readonly memoryMiB?: number;
  readonly disksGiB?: readonly number[];
  /** Or the standalone host. */
  readonly cluster?: string;
  readonly networks?: readonly string[];
  readonly primaryAddress?: string;
}

export interface CheckedProblem extends Problem {
  /** The input, or the construct that has the problem. */
  readonly source: string;
}

export interface CheckResult {
  /** Whether synthesis succeeds; if strict, whether there is no problem at all. */
  readonly ok: boolean;
  readonly vms: readonly CheckedVm[];
  readonly problems: readonly CheckedProblem[];
  readonly warnings: readonly string[];
  /** Where NetBox and the discovery disagree. Absent without a discovery, as `unrecorded` is. */
  readonly differences?: readonly Problem[];
  /** The paths of the VMs that vCenter has and no record answers to. */
  readonly unrecorded?: readonly string[];
}

export function checkResult(inspection: Inspection, { strict }: { readonly strict?: boolean } = {}): CheckResult {
  const { fleets } = inspection;
  const errors = annotationsOf(inspection, "@cdktf/error");
  const problems = [
    ...fleets.flatMap(({ source, problems }) => problems.map((problem) => ({ source, ...problem }))),
    ...errors.map(({ constructPath, message }) => ({ source: constructPath, message })),
  ];
  return {
    ok: strict
      ? problems.length === 0 && !fleets.some(({ held }) => held?.length)
      : errors.length === 0 && !fleets.some(({ failed }) => failed),
    vms: fleets.flatMap(checkedVms).sort((a, b) => a.id - b.id),
    problems,
    warnings: [
      ...fleets.flatMap(({ warnings = [] }) => warnings),
      ...annotationsOf(inspection, "@cdktf/warn").map(({ message }) => message),
    ],
    ...comparisonOf(fleets),
  };
}

function comparisonOf(fleets: readonly InspectedFleet[]): Pick<CheckResult, "differences" | "unrecorded"> {
  if (!fleets.some(({ unrecorded }) => unrecorded)) return {};
  return {
    differences: fleets.flatMap(({ differences = [] }) => differences),
    unrecorded: [...new Set(fleets.flatMap(({ unrecorded = [] }) => unrecorded))],
  };
}

export function actionOf({ spec, origin }: InspectedVm): Action {
  return spec.treatment === "build" && origin === "adopted" ? "adopt" : spec.treatment;
}

/** Without those in which a fleet repeats its problems. */
function annotationsOf({ fleets, annotations }: Inspection, level: Annotation["level"]): Annotation[] {
  const told = fleets.map(({ problems }) => summarizeProblems(problems)).filter(Boolean);
  return annotations.filter((note) => note.level === level && !told.some((text) => note.message.includes(text)));
}

function checkedVms({ vms, skipped, decommissioned, forgotten, held }: InspectedFleet): CheckedVm[] {
  const heldIds = new Set(held?.map(({ id }) => id));
  const checked = [
    ...vms.map(existing),
    ...skipped.map((vm) => summarized(vm, vm.reason === "invalid" ? "invalid" : "skip")),
    ...decommissioned.map((vm) => summarized(vm, "destroy")),
    ...forgotten.map((id) => ({ id, action: "forget" as const })),
  ];
  return checked.map((vm) => (heldIds.has(vm.id) ? { ...vm, held: true } : vm));
}

function summarized({ id, name, status, url }: VmSummary, action: Action): CheckedVm {
  return { id, name, status, action, url };
}

function existing(vm: InspectedVm): CheckedVm {
  const { spec, stack, address, placement, disks, interfaces } = vm;
  return {
    ...summarized(spec, actionOf(vm)),
    vsphereName: spec.vsphereName,
    ...(stack && { stack, address }),
    os: spec.os,
    cpus: spec.cpus,
    memoryMiB: spec.memoryMiB,
    disksGiB: disks.map(({ sizeGiB }) => sizeGiB),
    cluster: placement.cluster ?? placement.host,
    networks: interfaces.map(({ network }) => network),
    primaryAddress: spec.primaryAddress,
  };
}
