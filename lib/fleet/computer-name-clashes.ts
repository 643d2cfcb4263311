import { toHostName } from "../guest/host-name";
import { ComputerNames } from "../guest/windows/computer-names";
import { MAX_NAME_LENGTH } from "../guest/windows/customization";
import { WINDOWS } from "../guest/windows/windows-os";
import { describeVm } from "../inventory/problem";
import type { Blueprint, VmProblem } from "./blueprint";

/** The Windows VMs whose computer name is that of an adopted VM, or of one with a lower id. */
export function computerNameClashes(blueprints: readonly Blueprint[]): Map<number, VmProblem> {
  const names = new ComputerNames();
  for (const { spec, origin, options } of blueprints) {
    if (origin?.kind !== "adopted" || !WINDOWS.matches(spec.os)) continue;
    // NetBox says no more of its computer name or its domain than it would of a new VM's.
    const computerName = toHostName(spec.name).replace(/\..*/, "").slice(0, MAX_NAME_LENGTH);
    names.claim({ ...options.windows, computerName }, describeVm(spec));
  }
  return new Map(
    blueprints.flatMap(({ spec, windows }) => {
      const message = windows && names.claim(windows.customization, describeVm(spec));
      return message ? [[spec.id, { message }]] : [];
    }),
  );
}
