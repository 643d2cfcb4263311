import { describeVm } from "../inventory/problem";
import type { Blueprint, VmProblem } from "./blueprint";

/** The inventory's own check cannot see the datacenter and folder that the fleet's props and `perVm` add. */
export function nameClashes(blueprints: readonly Blueprint[]): Map<number, VmProblem> {
  const firstByPath = new Map<string, Blueprint>();
  const clashes = new Map<number, VmProblem>();
  const clash = ({ spec }: Blueprint, other: Blueprint): void =>
    void clashes.set(spec.id, {
      message: `${describeVm(other.spec)} is called ${spec.vsphereName} too, in the same folder. Rename or move one.`,
    });
  for (const blueprint of blueprints) {
    const { datacenter, folder = "" } = blueprint.placement;
    const path = `${datacenter}\0${folder}\0${blueprint.spec.vsphereName}`;
    const first = firstByPath.get(path);
    if (first) {
      clash(first, blueprint);
      clash(blueprint, first);
    } else firstByPath.set(path, blueprint);
  }
  return clashes;
}
