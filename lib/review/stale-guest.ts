import { quote } from "../../templates/shell";
import { ADDRESSES_VARIABLE } from "../address-records";
import { differingParts } from "../fingerprint-parts";
import { FINGERPRINT_KEY, FINGERPRINTS_VARIABLE } from "../stack-names";
import { child, Diff } from "./diff";
import type { Plan, ResourceChange } from "./plan-schema";
import type { StaleGuest } from "./review-types";

/** Compares what the guest of a VM that stays has, as built or as recorded since, to what it would be built with today. */
export function staleGuest(resource: ResourceChange, plan: Plan): StaleGuest | undefined {
  const { address, change } = resource;
  if (resource.module_address !== undefined || !change.actions.every((one) => one === "no-op" || one === "update")) {
    return undefined;
  }
  const vm = Diff.of(resource);
  const given = child(child(plan.variables[ADDRESSES_VARIABLE]?.value, resource.name), "given");
  const isRecorded = given !== undefined && child(given, "uuid") === vm.before.at("uuid").value;
  const has = isRecorded ? child(given, "fingerprint") : vm.before.at("extra_config").at(FINGERPRINT_KEY).value;
  const differences = differingParts(has, child(plan.variables[FINGERPRINTS_VARIABLE]?.value, resource.name));
  if (differences.length === 0) return undefined;
  const rebuildCommand = `tofu apply ${quote(`-replace=${address}`)}`;
  return { name: vm.before.at("name").show(), address, differences, rebuildCommand };
}
