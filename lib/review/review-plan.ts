import { addressClashes } from "./address-clashes";
import { Diff } from "./diff";
import { doubledMachines } from "./doubled-machines";
import { worstFirst } from "./effects";
import { Guard, guardRefusals, isBookkeeping } from "./guard";
import { hiddenLosses } from "./hidden-losses";
import { notesOf } from "./notes";
import { heldVms } from "./held-vms";
import { objectNames } from "./object-names";
import { occupiedFolders } from "./occupied-folders";
import { parsePlan } from "./parse-plan";
import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding, PlanReview, VmReview } from "./review-types";
import { staleGuest } from "./stale-guest";
import { vcenterFacts } from "./vcenter-facts";
import { vmFindings, type PlanFacts } from "./vm-findings";
import { computerNameClashes } from "./windows-findings";

/** What a review needs besides the plan itself. */
export interface ReviewOptions {
  /**
   * What errors call the input, such as its file name.
   * @default "The input"
   */
  readonly origin?: string;
  /**
   * The plans of the fleet's other stacks, in the same forms as the input. They show which addresses guests have there.
   * @default - none
   */
  readonly otherPlans?: readonly unknown[];
}

const collator = new Intl.Collator("en", { numeric: true });

/**
 * Says what an apply will do to each VM. The result holds no secrets.
 * @param input what `tofu show -json` printed for a saved plan: bytes, text, or the parsed value
 * @throws UserError if that is no plan
 */
export function reviewPlan(input: unknown, { origin = "The input", otherPlans = [] }: ReviewOptions = {}): PlanReview {
  const plan = parsePlan(input, origin);
  return reviewParsedPlan(
    plan,
    otherPlans.map((other, index) => parsePlan(other, `Other plan ${index + 1}`)),
  );
}

export function reviewParsedPlan(plan: Plan, others: readonly Plan[]): PlanReview {
  const managed = plan.resource_changes.filter(({ mode }) => mode === "managed");
  const machines = managed.filter(isVm);
  const [facts, guard] = [factsOf(plan), new Guard(plan)];
  const clashes = [addressClashes(plan, others), computerNameClashes(plan), doubledMachines(plan, others)];
  const clashesOf = (machine: ResourceChange): Finding[] => clashes.flatMap((found) => found.get(machine) ?? []);
  const vms = machines.flatMap((machine) => reviewVm(machine, facts, guard, clashesOf(machine)) ?? []);
  const reviewed = new Map(vms.map((vm) => [vm.address, vm]));
  const notes = [
    ...machines.flatMap((machine) => notesOf(machine, reviewed.get(machine.address), facts)),
    ...occupiedFolders(machines, managed),
  ].sort(byName);
  const held = heldVms(plan);
  return {
    errored: plan.errored,
    refusals: plan.errored ? [...guardRefusals(plan), ...failedConditions(plan)] : [],
    vms: vms.sort((a, b) => worstFirst(a, b) || byName(a, b)),
    unchanged: machines.length - vms.length,
    stale: machines.flatMap((machine) => staleGuest(machine, plan) ?? []).sort(byName),
    ...(notes.length > 0 && { notes }),
    ...(held.length > 0 && { held }),
    otherChanges: managed
      .filter((resource) => !isVm(resource) && !isBookkeeping(resource) && !resource.change.actions.includes("no-op"))
      .map(({ address, change }) => ({ address, actions: change.actions })),
  };
}

function reviewVm(
  resource: ResourceChange,
  facts: PlanFacts,
  guard: Guard,
  clashes: readonly Finding[],
): VmReview | undefined {
  const found = vmFindings(resource, facts);
  const findings = [...guard.breaches(resource, found), ...found, ...hiddenLosses(resource, facts), ...clashes].sort(
    worstFirst,
  );
  if (!findings[0]) return undefined;
  const { before, after } = Diff.of(resource).at("name");
  const name = (before.isEmpty ? after : before).show();
  return { name, address: resource.address, effect: findings[0].effect, findings };
}

function factsOf(plan: Plan): PlanFacts {
  const { resource_drift, configuration } = plan;
  const vanished = resource_drift.filter(({ change }) => change.actions.includes("delete"));
  return {
    ...vcenterFacts(plan),
    names: objectNames(plan),
    vanished: new Set(vanished.map(({ address }) => address)),
    expressions: new Map(configuration.map(({ address, expressions }) => [address, expressions])),
  };
}

/** OpenTofu itself withholds a message that is made from a sensitive value. */
function failedConditions({ checks }: Plan): string[] {
  return checks.flatMap(({ instances }) => instances.flatMap(({ problems }) => problems.map(({ message }) => message)));
}

function isVm({ type }: ResourceChange): boolean {
  return type === "vsphere_virtual_machine";
}

function byName(a: Pick<VmReview, "name" | "address">, b: Pick<VmReview, "name" | "address">): number {
  return collator.compare(a.name, b.name) || collator.compare(a.address, b.address);
}
