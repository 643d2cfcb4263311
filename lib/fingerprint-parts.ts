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
  return [...after.keys()].filter((part) => isComparable(part) && before.get(part) !== after.get(part));
}
