import type { VmSpec } from "./vm-spec";

type Contender = Pick<VmSpec, "id" | "status" | "running">;

/** Puts first the VM that had a name or an address first: one that runs, else one past `staged`, else the older. */
export function bySeniority(a: Contender, b: Contender): number {
  const rank = ({ running, status }: Contender): number => (running ? 0 : status === "staged" ? 2 : 1);
  return rank(a) - rank(b) || a.id - b.id;
}
