import { DISCOVER_AGAIN } from "../../inventory/running/match";
import { wholeGiB } from "../../inventory/running/sizes";
import type { DiscoveredDisk, DiscoveredVm } from "../../vcenter/discovery";
import type { Draft } from "../draft";
import { isLeaving, scsiAddress } from "../disk-slots";

export interface DiskPair {
  /** For messages. */
  readonly name: string;
  readonly sizeGiB: number;
  /** Absent for a disk that is still to be added. */
  readonly running?: DiscoveredDisk;
}

/** Each disk that stays, with the one that runs at its address. */
export function diskPairs({ disks, origin }: Draft, machine: DiscoveredVm): DiskPair[] {
  return disks.flatMap((disk) => {
    if (!disk.spec || isLeaving(disk)) return [];
    const { name, id, sizeGiB } = disk.spec;
    const address = origin?.disks[disk.slot]?.address ?? scsiAddress(disk.slot);
    const running = machine.disks.find((one) => one.address === address);
    return { name: id === undefined ? "the disk" : `disk ${name ?? id}`, sizeGiB, running };
  });
}

/** Finds the resizes that would fail the whole plan, or the apply after it has shut the VM down. */
export function resizeProblems(draft: Draft, machine: DiscoveredVm): string[] {
  const { spec, origin, options } = draft;
  if (spec.treatment === "hold") return [];
  const pairs = options.ignoreChanges?.includes("disk") ? [] : diskPairs(draft, machine);
  const problems = pairs.flatMap(({ name, sizeGiB, running }) => {
    if (!running || sizeGiB === wholeGiB(running)) return [];
    if (sizeGiB < wholeGiB(running)) {
      return (
        `${name} is ${sizeGiB} GiB, and ${running.label} in vCenter is ${wholeGiB(running)}. A disk cannot shrink: ` +
        "correct its size or, if it is another disk, give it the name that it has in vCenter."
      );
    }
    if (machine.snapshots === 0 && !running.delta) return [];
    const obstacle =
      machine.snapshots > 0 ? "the VM has a snapshot. Delete the snapshots" : "it is a linked clone's. Consolidate it";
    return `${name} cannot grow from ${wholeGiB(running)} to ${sizeGiB} GiB while ${obstacle}, and ${DISCOVER_AGAIN}.`;
  });
  const { coresPerSocket } = machine;
  const keepsCores = origin && options.hardware?.coresPerSocket === undefined;
  if (keepsCores && spec.cpus !== machine.cpus && spec.cpus % (coresPerSocket || 1) !== 0) {
    problems.push(
      `${spec.cpus} CPUs do not fill its sockets of ${coresPerSocket} cores. Change vcpus, or set vmware_cores_per_socket.`,
    );
  }
  return problems;
}
