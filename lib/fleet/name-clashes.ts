import { describeVm } from "../inventory/problem";
import { bySeniority } from "../inventory/seniority";
import type { Blueprint, VmProblem } from "./blueprint";

type Named = Pick<Blueprint, "spec" | "placement" | "origin">;

/**
 * Only here are the datacenter and folder known that the fleet's props, `perVm` and the discovery add.
 * @param held - given under `hold`, where the VM that had a name first keeps it
 */
export function nameClashes(blueprints: readonly Blueprint[], held?: readonly Named[]): Map<number, VmProblem> {
  const firstByPath = new Map<string, Named>();
  const clashes = new Map<number, VmProblem>();
  const clash = ({ spec }: Named, other: Named): void =>
    void clashes.set(spec.id, {
      message: `${describeVm(other.spec)} is called ${spec.vsphereName} too, in the same folder. Rename or move one.`,
    });
  const vms = held ? [...blueprints, ...held].sort((a, b) => bySeniority(a.spec, b.spec)) : blueprints;
  for (const vm of vms) {
    const path = pathOf(vm).toLowerCase();
    const first = firstByPath.get(path);
    if (!first) firstByPath.set(path, vm);
    else clash(vm, first);
    if (first && !held) clash(first, vm);
  }
  return clashes;
}

/** No two machines can share it, in whatever case. */
export function pathOf({ spec, placement, origin }: Named): string {
  const folder = placement.folder ?? (origin && spec.running?.machine.folder) ?? "";
  return `${placement.datacenter}\0${folder}\0${spec.vsphereName}`;
}
