import { UserError } from "../../user-error";
import { readDiscovery } from "../../vcenter/read-discovery";
import { defaultConventions } from "../conventions/defaults";
import type { Input } from "../formats/input";
import type { Inventory, SkippedVm } from "../inventory";
import { InventoryError } from "../inventory-error";
import type { InventoryOptions } from "../options";
import { compareIds } from "../order";
import { type Problem } from "../problem";
import type { VmRecord } from "../records";
import { findRunning, leftOver } from "../running/find-running";
import { toPredicate } from "../selection";
import { bySeniority } from "../seniority";
import { describeUnknownStatus, statusTable } from "../statuses";
import { isClusterAgent } from "../sync-tools";
import type { VmSpec, VmSummary } from "../vm-spec";
import { Claims } from "./claims";
import { compact } from "./compact";
import { sizeRules } from "./sizes";
import { checkVm, summarize } from "./vm";
import { type Rules, VmCheck } from "./vm-check";

/** Sorts the selected VMs by their status, and checks those that are to exist. */
export function checkInventory(source: string, input: Input, options: InventoryOptions): Inventory {
  const { onInvalid = "fail" } = options;
  const rules = rulesFor(source, input, options);
  const isSelected = toPredicate(options.select);
  const statuses = statusTable(options.statuses);
  const checked: VmSpec[] = [];
  const decommissioned: VmSummary[] = [];
  const skipped: SkippedVm[] = [];
  const found: Problem[] = [];
  const warnings: Problem[] = [];
  const { discovery } = rules;
  // Matching needs all records at once.
  const entries = discovery ? [...input.entries] : input.entries;
  const matches = discovery && findRunning(entries, discovery, rules, statuses);

  // A VM that is held still has its addresses, and its folder, tags and rule are to stay.
  const setAside = (vm: VmRecord): unknown =>
    onInvalid === "hold"
      ? checked.push(checkVm(new VmCheck(vm, rules), "hold"))
      : skipped.push({ ...summarize(vm), reason: "invalid" });

  for (const entry of entries) {
    const { vm } = entry;
    if (!isSelected(vm)) continue;
    const treatment = statuses.get(vm.status);
    if (treatment === "destroy") decommissioned.push(summarize(vm));
    else if (treatment === "skip") skipped.push({ ...summarize(vm), reason: "status" });
    else if (isClusterAgent(vm)) skipped.push({ ...summarize(vm), reason: "agent" });
    else {
      const match = matches?.byRecord.get(vm.id);
      if (typeof match === "string") {
        // The rules for building would only add problems that a match ends.
        found.push({ vm: new VmCheck(vm, rules).reference, message: match });
        setAside(vm);
        continue;
      }
      const check = new VmCheck(vm, rules, match);
      for (const { message, where } of entry.problems) check.report(message, where);
      if (treatment) checked.push(checkVm(check, treatment));
      else {
        // It may turn out to be one that need not be complete.
        check.report(describeUnknownStatus(vm.status, statuses));
        setAside(vm);
      }
      found.push(...check.problems);
      warnings.push(...check.warnings);
    }
  }

  const seniority = onInvalid === "hold" ? seniorityAmong(checked) : undefined;
  const problems = [...found, ...rules.claims.conflicts(seniority)].sort((a, b) => (a.vm?.id ?? 0) - (b.vm?.id ?? 0));
  if (input.problems.length > 0) throw new InventoryError(source, [...input.problems, ...problems]);
  const invalid = new Set(problems.map(({ vm }) => vm?.id));
  for (const vm of checked) if (invalid.has(vm.id)) skipped.push({ ...summarize(vm), reason: "invalid" });
  const vms = checked.filter(({ id }) => !invalid.has(id));
  const inventory: Inventory = {
    source,
    vms,
    decommissioned,
    skipped: skipped.sort(compareIds),
    problems,
    onInvalid,
    ...(invalid.size > 0 && { rejected: checked.filter(({ id }) => invalid.has(id)) }),
    ...(seniority && { rivals: rules.claims.rivals(seniority) }),
    ...(warnings.length > 0 && { warnings }),
    ...(discovery && matches && { discovered: leftOver(matches, discovery, decommissioned) }),
  };
  if (onInvalid === "fail" && problems.length > 0) throw InventoryError.of(inventory);
  return inventory;
}

function seniorityAmong(vms: readonly VmSpec[]): (a: number, b: number) => number {
  const byId = new Map(vms.map((vm) => [vm.id, vm]));
  return (a, b) => bySeniority(byId.get(a) ?? { id: a, status: "" }, byId.get(b) ?? { id: b, status: "" });
}

function rulesFor(
  source: string,
  input: Input,
  { conventions = {}, units, discovery, interfaceOrder }: InventoryOptions,
): Rules {
  try {
    const sizes = sizeRules(input.netbox, units);
    return {
      conventions: { ...defaultConventions, ...compact(conventions) },
      sizes,
      claims: new Claims(),
      interfaceOrder,
      discovery: discovery === undefined ? undefined : readDiscovery(discovery),
    };
  } catch (error) {
    throw error instanceof UserError
      ? new InventoryError(source, [...input.problems, { message: error.message }])
      : error;
  }
}
