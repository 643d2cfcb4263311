import { GUARD_NAME, RELEASED_NAME } from "../stack-names";
import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

export function isGuard({ type, name }: Pick<ResourceChange, "type" | "name">): boolean {
  return type === "terraform_data" && (name === GUARD_NAME || name === RELEASED_NAME);
}

/** Why a failed plan failed, where the guard stopped it. */
export function guardRefusals({ resource_changes }: Plan): string[] {
  const keys = resource_changes
    .filter(
      (resource) => isGuard(resource) && resource.name === GUARD_NAME && resource.change.actions.includes("delete"),
    )
    .map(({ index }) => String(index));
  const remedy = "Restore the input, set the VM to decommissioning, release the disk, or hand the VM to its partition.";
  return keys.length > 0 ? [`The guard misses ${keys.join(", ")}. ${remedy}`] : [];
}

/** Which VMs the guard protects, and what this plan has released from it. */
export class Guard {
  private readonly protectedVms = new Set<string>();
  private readonly releasedVms = new Set<string>();
  private readonly releasedDisks = new Map<string, Set<string>>();

  constructor(plan: Plan) {
    // Nothing gets round the guard in a plan that cannot be applied.
    if (plan.errored) return;
    // -exclude and -target leave the guard out of the changes, but not out of the state.
    for (const { name, index } of [...plan.prior_state, ...plan.resource_changes].filter(isGuard)) {
      const [vm = "", part] = String(index).split("/");
      if (name === GUARD_NAME) this.protectedVms.add(vm);
      else if (part === undefined) this.releasedVms.add(vm);
      else if (part.startsWith("disk-"))
        this.releasedDisks.set(vm, (this.releasedDisks.get(vm) ?? new Set()).add(part));
    }
  }

  /** A finding if the VM loses more than was released. */
  breaches({ name, module_address }: ResourceChange, findings: readonly Finding[]): Finding[] {
    if (module_address !== undefined || !this.protectedVms.has(name) || this.releasedVms.has(name)) return [];
    const count = (effect: Finding["effect"]): number => findings.filter((found) => found.effect === effect).length;
    if (count("destroy") > 0) return [breach("it is not decommissioning", "-exclude, -target or protect: false")];
    if (count("replace") > 0) return [breach("nothing released it", "-replace or a tainted VM")];
    const released = this.releasedDisks.get(name)?.size ?? 0;
    return count("disk-loss") > released
      ? [breach("a disk leaves with no release", "-exclude, -target or protect: false")]
      : [];
  }
}

function breach(reason: string, causes: string): Finding {
  return { effect: "unguarded", message: `went round the guard: ${reason}. Look for ${causes}` };
}
