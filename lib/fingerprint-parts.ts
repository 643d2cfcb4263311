/** Only a guest with a mounted data disk has this part, so one that lacks it has none mounted. */
const DISKS = "disks";

/** The digests of a fingerprint such as `name=… network=… settings=…`, by their names. */
export function partsOf(fingerprint: unknown): ReadonlyMap<string, string> {
  const parts = typeof fingerprint === "string" ? [...fingerprint.matchAll(/(\w+)=(\w+)/g)] : [];
  return new Map(parts.map(([, part = "", digest = ""]) => [part, digest]));
}

/** The parts in which a guest is not as it would be built today. */
export function differingParts(has: unknown, today: unknown): string[] {
  const [before, after] = [partsOf(has), partsOf(today)];
  // Any other part that only one of them has comes from another release of this library.
  const isComparable = (part: string): boolean => before.has(part) || (part === DISKS && before.size > 0);
  const isSame = (part: string): boolean =>
    part === "network" ? isSameNetwork(before.get(part), after.get(part)) : before.get(part) === after.get(part);
  return [...after.keys()].filter((part) => isComparable(part) && !isSame(part));
}

/** What the part `network` is made of. A guest finds its NICs by their MACs, so their names mean nothing to it. */
export interface NetworkDigests {
  /** With the interfaces' names. The first release wrote this one alone. */
  readonly named: string;
  readonly unnamed: string;
  /** A sync tool has named the interfaces, so what they were called at first is lost. */
  readonly isRenamed: boolean;
}

export function joinNetworkDigests({ named, unnamed, isRenamed }: NetworkDigests): string {
  return [named, unnamed, ...(isRenamed ? ["renamed"] : [])].join("_");
}

function isSameNetwork(has = "", today = ""): boolean {
  const [hasNamed, hasUnnamed] = has.split("_");
  const [named, unnamed, renamed] = today.split("_");
  if (hasUnnamed !== undefined && unnamed !== undefined) return hasUnnamed === unnamed;
  return hasNamed === named || renamed !== undefined;
}
