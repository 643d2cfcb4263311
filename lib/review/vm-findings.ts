import { importFindings } from "./adoption-findings";
import { Diff, type Side } from "./diff";
import { describeDisk } from "./disk-changes";
import type { ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";
import { updateFindings } from "./update-findings";
import { hasTpm, type VcenterFacts } from "./vcenter-facts";
import { windowsFindings } from "./windows-findings";

/** What the rest of the plan tells about a VM. */
export interface PlanFacts extends VcenterFacts {
  /** The names of vSphere objects, by id. */
  readonly names: ReadonlyMap<string, string>;
  /** The addresses of what was deleted outside OpenTofu. */
  readonly vanished: ReadonlySet<string>;
  /** Each resource's block in the configuration, by address. */
  readonly expressions: ReadonlyMap<string, unknown>;
}

const REPLACE_REASONS = new Map([
  ["replace_by_request", "-replace asks for it"],
  ["replace_because_tainted", "it is tainted, as after a build that failed"],
  ["replace_by_triggers", "replace_triggered_by asks for it"],
]);

export function vmFindings(resource: ResourceChange, facts: PlanFacts): Finding[] {
  const { address, previous_address, change } = resource;
  const vm = Diff.of(resource);
  const findings = [...actionFindings(resource, vm, facts), ...windowsFindings(resource)];
  if (change.importing)
    return [...findings, ...importFindings(vm, facts.expressions.get(address), findings.length > 0)];
  // A VM goes to [0] while it is held, and back.
  if (previous_address === undefined || unindexed(previous_address) === unindexed(address)) return findings;
  return [...findings, { effect: "adopt", message: `is taken over from ${previous_address}` }];
}

function unindexed(address: string): string {
  return address.replace(/\[0\]$/, "");
}

function actionFindings(resource: ResourceChange, vm: Diff, facts: PlanFacts): Finding[] {
  const { actions } = resource.change;
  if (actions.includes("delete")) {
    if (actions.includes("create")) {
      const message = `is destroyed ${withDisks(vm.before)} and built again, because ${replaceReason(resource)}`;
      return [{ effect: "replace", message }];
    }
    const subject = resource.deposed ? "its old copy, left by a replacement that failed, is" : "is";
    return [{ effect: "destroy", message: `${subject} destroyed ${withDisks(vm.before)}` }];
  }
  return actions.flatMap((action): Finding[] => {
    if (action === "update") return updateFindings(vm, { names: facts.names, hasTpm: hasTpm(vm, facts) });
    if (action === "forget") return [{ effect: "forget", message: "is no longer managed, and stays as it is" }];
    return action === "create" ? [creation(vm.after, facts.vanished.has(resource.address))] : [];
  });
}

function creation(vm: Side, hasVanished: boolean): Finding {
  const disks = vm.at("disk").keys.map((at) => vm.at("disk").at(at).at("size").show());
  const size = `${vm.at("num_cpus").show()} CPU, ${vm.at("memory").show()} MiB of memory, ${disks.join(" + ")} GiB of disk`;
  const what = hasVanished ? "was deleted outside OpenTofu, and is built again from its template" : "is new";
  return { effect: "create", message: `${what}: ${size}` };
}

function withDisks(vm: Side): string {
  const disks = vm.at("disk").keys.map((at) => vm.at("disk").at(at));
  const stays = (disk: Side): boolean => disk.at("keep_on_remove").value === true || disk.at("attach").value === true;
  const list = (some: readonly Side[]): string => some.map(describeDisk).join(", ") || "no disk";
  const kept = disks.filter(stays);
  return `with ${list(disks.filter((disk) => !stays(disk)))}${kept.length > 0 ? `, leaving ${list(kept)} behind` : ""}`;
}

function replaceReason({ action_reason = "", change }: ResourceChange): string {
  const attributes = [...new Set(change.replace_paths.map(([attribute]) => String(attribute)))];
  return REPLACE_REASONS.get(action_reason) ?? `${attributes.join(" and ") || "a setting"} cannot change in place`;
}
