import { EXAMPLE_KEY_COMMENT } from "../../templates/project/example-user";
import { describeVm } from "../inventory/problem";
import { summarizeProblems } from "../inventory/problem-summary";
import { guestWarnings } from "./guest-warnings";
import type { FleetSettings } from "./settings";
import type { SettledFleet } from "./settle";
import { vmWarnings } from "./vm-warnings";

/** What may be a slip, yet must not stop a synthesis. */
export function warningsOf(
  { problems, blueprints }: SettledFleet,
  settings: Omit<FleetSettings, "templates">,
): string[] {
  const { inventory, adopt, fromLoop, rescue = {}, releasedDisks = [], guest } = settings;
  const fate =
    inventory.onInvalid === "hold" ? "HELD, and are neither built nor changed until they are mended" : "skipped";
  const warnings = problems.length > 0 ? [`These VMs are ${fate}:\n${summarizeProblems(problems)}`] : [];
  for (const { spec, heldBecause } of blueprints) {
    if (heldBecause) warnings.push(`${describeVm(spec)} is HELD, and no edit reaches it: ${heldBecause}`);
  }

  // An id may also be that of a VM which has been decommissioned and deleted since.
  const known = new Set([...inventory.vms, ...inventory.decommissioned, ...inventory.skipped].map(({ id }) => id));
  for (const [name, ids] of Object.entries({
    adopt,
    fromLoop: fromLoop?.vms,
    rescue: Object.keys(rescue).map(Number),
  })) {
    const unknown = typeof ids === "object" ? ids.filter((id) => !known.has(id)) : [];
    if (unknown.length > 0)
      warnings.push(`\`${name}\` has VM ${unknown.join(", ")}, and the inventory does not. Check the id.`);
  }

  for (const { vm, disk } of releasedDisks) {
    const owner = inventory.vms.find(({ id, diskIds }) => id !== vm && diskIds.includes(disk));
    if (owner)
      warnings.push(
        `\`releasedDisks\` takes disk ${disk} from VM ${vm}, and NetBox has it on VM ${owner.id}. Check the ids.`,
      );
  }

  if (guest?.users?.some(({ sshKeys }) => sshKeys?.some((key) => key.endsWith(EXAMPLE_KEY_COMMENT)))) {
    warnings.push("`guest` has the example SSH key, with which nobody can log in. Put in your own before you apply.");
  }
  return [...warnings, ...vmWarnings(blueprints, settings), ...guestWarnings(blueprints, guest)];
}
