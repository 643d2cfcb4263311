import { describeVm } from "../inventory/problem";
import type { Blueprint, VmProblem } from "./blueprint";

/** Only here are the datacenter and folder known that the fleet's props, `perVm` and the discovery add. */
export function nameClashes(blueprints: readonly Blueprint[]): Map<number, VmProblem> {
  const firstByPath = new Map<string, Blueprint>();
  const clashes = new Map<number, VmProblem>();
  const clash = ({ spec }: Blueprint, other: Blueprint): void =>
    void clashes.set(spec.id, {
      message: `${describeVm(other.spec)} is called ${spec.vsphereName} too, in the same folder. Rename or move one.`,
    });
  for (const blueprint of blueprints) {
    const { spec, placement, origin } = blueprint;
    const folder = placement.folder ?? (origin && spec.running?.machine.folder) ?? "";
    const path = `${placement.datacenter}\0${folder}\0${spec.vsphereName}`.toLowerCase();
    const first = firstByPath.get(path);
    if (first) {
      clash(first, blueprint);
      clash(blueprint, first);
    } else firstByPath.set(path, blueprint);
  }
  return clashes;
}
