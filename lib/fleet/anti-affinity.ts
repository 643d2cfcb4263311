import type { Blueprint } from "./blueprint";

/** VMs of one cluster that DRS keeps on different hosts. */
export interface AntiAffinityGroup {
  readonly datacenter: string;
  readonly cluster: string;
  readonly key: string;
  /** Two or more. */
  readonly members: readonly Blueprint[];
}

export function antiAffinityGroups(blueprints: readonly Blueprint[]): AntiAffinityGroup[] {
  const groups = new Map<string, AntiAffinityGroup & { members: Blueprint[] }>();
  for (const blueprint of blueprints) {
    const { antiAffinityKey: key, placement } = blueprint;
    const { datacenter = "", cluster, host } = placement;
    if (!key || !cluster || host) continue;
    const id = JSON.stringify([datacenter, cluster, key]);
    const group = groups.get(id) ?? { datacenter, cluster, key, members: [] };
    groups.set(id, group);
    group.members.push(blueprint);
  }
  return [...groups.values()].filter(({ members }) => members.length > 1);
}
