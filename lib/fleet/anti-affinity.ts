import type { Blueprint } from "./blueprint";
import { identifier } from "./identifier";

/** VMs of one cluster that DRS keeps on different hosts. */
export interface AntiAffinityGroup {
  /** The name of its rule's resource. */
  readonly id: string;
  readonly datacenter: string;
  readonly cluster: string;
  readonly key: string;
  readonly members: readonly Blueprint[];
}

/** @param least - the fewest members of a group that is wanted. A rule needs two */
export function antiAffinityGroups(blueprints: readonly Blueprint[], least = 2): AntiAffinityGroup[] {
  const groups = new Map<string, AntiAffinityGroup & { members: Blueprint[] }>();
  for (const blueprint of blueprints) {
    const id = ruleIdOf(blueprint);
    if (id === undefined) continue;
    const { antiAffinityKey: key = "", placement } = blueprint;
    const { datacenter = "", cluster = "" } = placement;
    const group = groups.get(id) ?? { id, datacenter, cluster, key, members: [] };
    groups.set(id, group);
    group.members.push(blueprint);
  }
  return [...groups.values()].filter(({ members }) => members.length >= least);
}

export function ruleIdOf(vm: Pick<Blueprint, "placement" | "antiAffinityKey">): string | undefined {
  const { datacenter = "", cluster, host } = vm.placement;
  return vm.antiAffinityKey && cluster && !host
    ? identifier("apart", datacenter, cluster, vm.antiAffinityKey)
    : undefined;
}
