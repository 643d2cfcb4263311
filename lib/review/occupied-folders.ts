import { Diff } from "./diff";
import type { ResourceChange } from "./plan-schema";
import type { VmNote } from "./review-types";

/** Finds the VMs that stay in a folder which the plan deletes, as one does whose record moves it while it is held. */
export function occupiedFolders(machines: readonly ResourceChange[], all: readonly ResourceChange[]): VmNote[] {
  const doomed = all
    .filter(({ type, change }) => type === "vsphere_folder" && change.actions.join() === "delete")
    .map(({ change }) => String(change.before?.path));
  if (doomed.length === 0) return [];
  return machines.flatMap((machine) => {
    const { before, after } = Diff.of(machine);
    const folder = (machine.change.actions.includes("forget") ? before : after).at("folder").value;
    if (typeof folder !== "string" || !doomed.includes(folder)) return [];
    const message =
      `It stays in the folder ${JSON.stringify(folder)}, which this plan deletes, so the apply will fail after making ` +
      "its other changes. List that folder in `existing.folders`.";
    return { name: before.at("name").show(), address: machine.address, message };
  });
}
