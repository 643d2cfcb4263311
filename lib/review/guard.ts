import {
  CHECKED_SINCE_NAME,
  FIRST_PLAN_SUFFIX,
  GUARD_NAME,
  MEMORY_NAMES,
  RELEASED_NAME,
  TAGS_NAME,
  UPDATED_SUFFIX,
} from "../stack-names";
import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

/** What the library keeps beside a VM, to let a disk's release and other checks count only once. */
const RELEASE_RECORD = /^(?<vm>.+)_(?:delete|detach)-(?<slot>slot-\d+)$/;
const DATE_RECORD = new RegExp(`^(.+(_adopted-at|${FIRST_PLAN_SUFFIX}|${UPDATED_SUFFIX})|${CHECKED_SINCE_NAME})$`);

/** Whether a resource is the guard, the memory or one of those records, none of which is in vCenter. */
export function isBookkeeping(resource: ResourceChange): boolean {
  const { type, name } = resource;
  return (
    isGuard(resource) ||
    (type === "terraform_data" &&
      ([...MEMORY_NAMES, TAGS_NAME].includes(name) || RELEASE_RECORD.test(name) || DATE_RECORD.test(name)))
  );
}

function isGuard({ type, name }: Pick<ResourceChange, "type" | "name">): boolean {
  return type === "terraform_data" && (name === GUARD_NAME || name === RELEASED_NAME);
}

/** Why a failed plan failed, where the guard stopped it. */
export function guardRefusals({ resource_changes }: Plan): string[] {
  const keys = resource_changes
    .filter(
      (resource) => isGuard(resource) && resource.name === GUARD_NAME && resource.change.actions.includes("delete"),
    )
    .map(({ index }) => String(index));
  const remedy =
    "Each such key stands for a VM, or a part of one, that was applied and has since left the input. " +
    "Restore the input, set the VM to decommissioning, release the disk, or hand the VM to its partition. " +
    'See "The guard" in the manual.';
  return keys.length > 0 ? [`The guard misses ${keys.join(", ")}. ${remedy}`] : [];
}

/** Which VMs the guard protects, and what this plan has released from it. */
export class Guard {
  private readonly protectedVms = new Set<string>();
  private readonly releasedVms = new Set<string>();
  private readonly releasedSlots = new Map<string, Set<string>>();

  constructor(plan: Plan) {
    // Nothing gets round the guard in a plan that cannot be applied.
    if (plan.errored) return;
    // -exclude and -target leave the guard out of the changes, but not out of the state.
    for (const { name, index } of [...plan.prior_state, ...plan.resource_changes].filter(isGuard)) {
      const [vm = "", part, slot] = String(index).split("/");
      if (name === GUARD_NAME) this.protectedVms.add(vm);
      else if (part === undefined) this.releasedVms.add(vm);
      else if (slot !== undefined) this.releaseSlot(vm, slot);
    }
    // An apply that broke off may have dropped the key and not yet the disk. The record is made only after the disk.
    for (const { type, name, change } of plan.resource_changes) {
      const { vm, slot } = RELEASE_RECORD.exec(name)?.groups ?? {};
      if (vm && slot && type === "terraform_data" && change.actions.includes("create")) this.releaseSlot(vm, slot);
    }
  }

  private releaseSlot(vm: string, slot: string): void {
    this.releasedSlots.set(vm, (this.releasedSlots.get(vm) ?? new Set()).add(slot));
  }

  /** A finding if the VM loses more than was released. */
  breaches({ name, index, module_address }: ResourceChange, findings: readonly Finding[]): Finding[] {
    const count = (effect: Finding["effect"]): number => findings.filter((found) => found.effect === effect).length;
    if (typeof index === "string" && this.protectedVms.has(`vm-${index}`) && count("destroy") > 0) {
      return [
        breach(`a loop made it, and vm-${index} is to take its place`, `a missing fromLoop, with resource "${name}"`),
      ];
    }
    if (module_address !== undefined || !this.protectedVms.has(name) || this.releasedVms.has(name)) return [];
    if (count("destroy") > 0) return [breach("it is not decommissioning", "-exclude, -target or protect: false")];
    if (count("replace") > 0) return [breach("nothing released it", "-replace or a tainted VM")];
    const released = this.releasedSlots.get(name)?.size ?? 0;
    return count("disk-loss") > released
      ? [breach("a disk leaves with no release", "-exclude, -target or protect: false")]
      : [];
  }
}

function breach(reason: string, causes: string): Finding {
  return { effect: "unguarded", message: `went round the guard: ${reason}. Look for ${causes}` };
}
