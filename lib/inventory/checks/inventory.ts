import { UserError } from "../../user-error";
import { defaultConventions } from "../conventions/defaults";
import type { Input } from "../formats/input";
import type { Inventory, SkippedVm } from "../inventory";
import { InventoryError } from "../inventory-error";
import type { InventoryOptions } from "../options";
import { compareIds } from "../order";
import { type Problem } from "../problem";
import { toPredicate } from "../selection";
import { describeUnknownStatus, statusTable } from "../statuses";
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

  for (const entry of input.entries) {
    const { vm } = entry;
    if (!isSelected(vm)) continue;
    const treatment = statuses.get(vm.status);
    if (treatment === "destroy") decommissioned.push(summarize(vm));
    else if (treatment === "skip") skipped.push({ ...summarize(vm), reason: "status" });
    else {
      const check = new VmCheck(vm, rules);
      for (const { message, where } of entry.problems) check.report(message, where);
      if (treatment) checked.push(checkVm(check, treatment));
      else {
        // It may turn out to be one that need not be complete.
        check.report(describeUnknownStatus(vm.status, statuses));
        skipped.push({ ...summarize(vm), reason: "invalid" });
      }
      found.push(...check.problems);
    }
  }

  const problems = [...found, ...rules.claims.conflicts()].sort((a, b) => (a.vm?.id ?? 0) - (b.vm?.id ?? 0));
  if (input.problems.length > 0) throw new InventoryError(source, [...input.problems, ...problems]);
  const invalid = new Set(problems.map(({ vm }) => vm?.id));
  for (const vm of checked) if (invalid.has(vm.id)) skipped.push({ ...summarize(vm), reason: "invalid" });
  const vms = checked.filter(({ id }) => !invalid.has(id));
  const inventory = { source, vms, decommissioned, skipped: skipped.sort(compareIds), problems, onInvalid };
  if (onInvalid === "fail" && problems.length > 0) throw InventoryError.of(inventory);
  return inventory;
}

function rulesFor(source: string, input: Input, { conventions = {}, units }: InventoryOptions): Rules {
  try {
    const sizes = sizeRules(input.netbox, units);
    return { conventions: { ...defaultConventions, ...compact(conventions) }, sizes, claims: new Claims() };
  } catch (error) {
    throw error instanceof UserError
      ? new InventoryError(source, [...input.problems, { message: error.message }])
      : error;
  }
}
