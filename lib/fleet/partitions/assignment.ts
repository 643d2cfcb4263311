import type { Problem } from "../../inventory/problem";
import { antiAffinityGroups } from "../anti-affinity";
import type { Blueprint } from "../blueprint";
import { rivalRefusal } from "../build-refusal";
import type { SettledFleet } from "../settle";
import { homesOf, withHomes, type Ledger } from "./ledger";

/** A settled fleet, dealt out to stacks. */
export interface Assignment {
  /** With new VMs and stacks added, and the VMs that wait for a hand-over. */
  readonly ledger: Ledger;
  readonly problems: readonly Problem[];
  readonly partOf: (stack: string) => SettledFleet;
}

export function assign(settled: SettledFleet, recorded: Ledger, stackOf: (blueprint: Blueprint) => string): Assignment {
  const homes = homesOf(recorded);
  const moving: Record<number, string> = {};
  const members = new Map<string, Blueprint[]>();
  for (const blueprint of settled.blueprints) {
    const { id } = blueprint.spec;
    const wanted = stackOf(blueprint);
    if (!members.has(wanted)) members.set(wanted, []);
    if (!homes.has(id)) homes.set(id, wanted);
    // Until its hand-over a VM is in neither stack: the old one's guard stops, and the new one builds no twin.
    if (homes.get(id) === wanted) members.get(wanted)?.push(blueprint);
    else moving[id] = wanted;
  }

  const stacks = { ...Object.fromEntries([...members.keys()].map((name) => [name, []])), ...recorded.stacks };
  return {
    ledger: { ...withHomes({ ...recorded, stacks }, homes), moving },
    problems: splitRules(settled.blueprints, stackOf),
    partOf: (stack) => {
      const isHere = ({ id }: { readonly id: number }): boolean => homes.get(id) === stack;
      return {
        ...settled,
        blueprints: members.get(stack)?.map((blueprint) => besideRivals(blueprint, stack, homes)) ?? [],
        // A faulty record's key may be wrong too, so a held VM stays where it is. The shared stack names those with no place.
        held: settled.held.flatMap((vm) => {
          if (homes.has(vm.spec.id)) return isHere(vm.spec) ? vm : [];
          return stack === recorded.fleet ? { ...vm, isNew: true } : [];
        }),
        decommissioned: settled.decommissioned.filter(isHere),
        forgotten: settled.forgotten.filter(isHere),
        skipped: settled.skipped.filter(isHere),
        problems: [],
      };
    },
  };
}

/** A plan cannot see whether a VM of another stack exists. */
function besideRivals(blueprint: Blueprint, stack: string, homes: ReadonlyMap<number, string>): Blueprint {
  const rival = blueprint.rivals?.find((id) => (homes.get(id) ?? stack) !== stack);
  return rival === undefined ? blueprint : { ...blueprint, refusal: rivalRefusal(blueprint.spec.id, rival) };
}

function splitRules(blueprints: readonly Blueprint[], stackOf: (blueprint: Blueprint) => string): Problem[] {
  return antiAffinityGroups(blueprints).flatMap(({ key, members }) => {
    const stacks = [...new Set(members.map(stackOf))];
    const message =
      `anti-affinity key "${key}" is shared by VMs of ${stacks.join(" and ")}, and a rule lives in one state. ` +
      "Partition by cluster, or by that key.";
    return stacks.length > 1 ? [{ message }] : [];
  });
}
