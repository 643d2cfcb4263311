import { quote } from "../../templates/shell";
import { FINGERPRINT_KEY, FINGERPRINTS_VARIABLE } from "../stack-names";
import { child, Diff } from "./diff";
import type { Plan, ResourceChange } from "./plan-schema";
import type { StaleGuest } from "./review-types";

/** Compares what a VM that stays was built with to what it would be built with today. */
export function staleGuest(resource: ResourceChange, plan: Plan): StaleGuest | undefined {
  const { address, change } = resource;
  if (resource.module_address !== undefined || !change.actions.every((one) => one === "no-op" || one === "update")) {
    return undefined;
  }
  const vm = Diff.of(resource);
  const built = digestsIn(vm.before.at("extra_config").at(FINGERPRINT_KEY).value);
  const today = digestsIn(child(plan.variables[FINGERPRINTS_VARIABLE]?.value, resource.name));
  // A part that only one of them has comes from another release of this library.
  const differences = [...today.keys()].filter((part) => built.has(part) && built.get(part) !== today.get(part));
  if (differences.length === 0) return undefined;
  const rebuildCommand = `tofu apply ${quote(`-replace=${address}`)}`;
  return { name: vm.before.at("name").show(), address, differences, rebuildCommand };
}

function digestsIn(fingerprint: unknown): ReadonlyMap<string, string> {
  const parts = typeof fingerprint === "string" ? [...fingerprint.matchAll(/(\w+)=(\S+)/g)] : [];
  return new Map(parts.map(([, part = "", digest = ""]) => [part, digest]));
}
