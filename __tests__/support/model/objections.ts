import { reviewPlan } from "../../../lib";
import { obstaclesTo } from "../../../lib/cli/rollout/live-findings";
import { parsePlan } from "../../../lib/review/parse-plan";
import type { Plan } from "../../../rig/tofu-types";
import type { Vcenter } from "../../../rig/vcenter";
import { readLiveVms } from "../../../lib/vcenter/live-vms";

const NOTES_TO_HEED = /`existing.folders`|no new disk is made/;

/** A reason not to apply a plan, and which line of defence gave it. */
export interface Objection {
  from: "plan" | "review" | "apply command";
  text: string;
}

/**
 * Plain OpenTofu must refuse all that does harm, with these exceptions:
 * - Only the review tells of an address that a guest still has, of a folder that cannot be deleted, and of a new
 *   record that would take over and grow a disk which was added in vCenter.
 * - Only `netbox-vsphere apply`, which asks vCenter, stops for a TPM that was added to a VM which the library built, and
 *   for a disk that would grow under a snapshot. The review must at least warn of them.
 */
export async function objectionsTo(plan: Plan, vcenter: Vcenter): Promise<Objection[]> {
  if (plan.code === 1) return errorsIn(plan.text).map((text) => ({ from: "plan", text }));

  const { vms, notes = [] } = reviewPlan(plan.json);
  const said = [...notes, ...vms.flatMap(({ address, findings }) => findings.map((one) => ({ address, ...one })))];
  const objections = said
    .filter((finding) => ("effect" in finding ? finding.effect === "clash" : NOTES_TO_HEED.test(finding.message)))
    .map(({ address, message }): Objection => ({ from: "review", text: `${address} ${message}` }));

  const updates = parsePlan(plan.json, "The plan").resource_changes.filter(
    ({ type, change }) => type === "vsphere_virtual_machine" && change.actions.join() === "update",
  );
  const uuids = updates.map(({ change }) => String(change.before?.id));
  const live = await readLiveVms(uuids, { env: vcenter.env });
  for (const [at, update] of updates.entries()) {
    for (const obstacle of obstaclesTo(update, live.get(uuids[at]!)!)) {
      const [hazard = obstacle] = /TPM|snapshot/.exec(obstacle) ?? [];
      const isWarnedOf = said.some(({ address, message }) => address === update.address && message.includes(hazard));
      // Any other goes ahead, for the rules to judge.
      if (isWarnedOf) objections.push({ from: "apply command", text: `${update.address} ${obstacle}` });
    }
  }
  return objections;
}

/** Each on one line. */
export function errorsIn(output: string) {
  return output
    .split(/^Error: /m)
    .slice(1)
    .map((error) => error.replace(/\s+/g, " ").replace(/ To proceed, either .*/, ""));
}
