import { isDeepStrictEqual } from "node:util";
import { Diff } from "../../review/diff";
import type { ResourceChange } from "../../review/plan-schema";
import type { DiscoveredVm } from "../../vcenter/discovery";

/** For each attribute that moves a VM: what the move is called, and what in vCenter shows where the VM is. */
const PLACES: Readonly<Record<string, readonly [string, (vm: DiscoveredVm) => string | undefined]>> = {
  resource_pool_id: ["cluster or pool", ({ cluster, host, pool }) => [cluster ?? host, pool].filter(Boolean).join("/")],
  host_system_id: ["host", ({ host }) => host],
  datastore_id: ["datastore", ({ datastore }) => datastore],
  datastore_cluster_id: ["datastore cluster", ({ datastore }) => datastore],
  folder: ["folder", ({ folder }) => folder || "the top folder"],
};

/**
 * Why an update must not go ahead, given the VM as vCenter has it now.
 * @param earlier the VM as it was when the review was shown, if that has happened
 */
export function obstaclesTo(update: ResourceChange, vm: DiscoveredVm, earlier?: DiscoveredVm): string[] {
  const diff = Diff.of(update);
  const obstacles: string[] = [];
  if (vm.tpm && diff.after.at("vtpm").isEmpty) {
    obstacles.push(
      "It has a TPM that its settings do not declare, which this update would delete, with every key in it. " +
        "Declare it: set vmware_tpm to true in NetBox, or `hardware.tpm` in the props.",
    );
  }
  for (const disk of diff.at("disk").items.filter(grows)) {
    const found = vm.disks.find(({ address }) => address === disk.before.at("device_address").value);
    if (vm.snapshots === 0 && !found?.delta) continue;
    const cause =
      vm.snapshots > 0
        ? "the VM has a snapshot. Delete its snapshots in vCenter"
        : "it is a linked clone's. Add another disk";
    obstacles.push(
      `vCenter cannot grow ${disk.before.at("label").show()}, because ${cause}, or undo the change of size.`,
    );
  }
  const planned = diff.before.at("power_state").value;
  if (typeof planned === "string" && planned !== "" && planned !== vm.power) {
    obstacles.push(
      `It was ${planned} when it was planned, and is ${vm.power} now, so the review is out of date. Run the command again.`,
    );
  } else if (earlier && !isDeepStrictEqual(hardwareOf(earlier), hardwareOf(vm))) {
    obstacles.push("Its hardware has been changed in vCenter since the review. Run the command again.");
  }
  return obstacles;
}

/** Where a VM is not as its update should have left it. Moves count only if OpenTofu took the update for a success. */
export function shortfallsOf(
  update: ResourceChange,
  vm: DiscoveredVm,
  before: DiscoveredVm | undefined,
  succeeded: boolean,
): string[] {
  if (!before) return [];
  const diff = Diff.of(update);
  const isMoved = (setting: Diff): boolean => setting.changed && setting.after.isKnown && !setting.after.isEmpty;
  const stuck = Object.entries(PLACES)
    .filter(([attribute, [, placeOf]]) => isMoved(diff.at(attribute)) && placeOf(vm) === placeOf(before))
    // A VM's datastore may be in its new datastore cluster already.
    .filter(([attribute]) => attribute !== "datastore_cluster_id" || before.datastoreCluster !== undefined)
    .filter(([attribute]) => attribute !== "datastore_id" || diff.after.at("datastore_cluster_id").isEmpty)
    .map(([, [kind, placeOf]]) => `Its move to another ${kind} did not happen: it is still in ${placeOf(vm)}.`);
  const stuckDisks = diff.at("disk").items.flatMap((disk) => {
    const [was, is] = [before, vm].map(({ disks }) =>
      disks.find(({ address }) => address === disk.before.at("device_address").value),
    );
    const stays = was && is && isMoved(disk.at("datastore_id")) && was.datastore === is.datastore;
    const isSameDisk = !disk.at("label").changed && diff.after.at("datastore_cluster_id").isEmpty;
    return stays && isSameDisk ? `The move of ${is.label} did not happen: it is still on ${is.datastore}.` : [];
  });
  const moves = succeeded ? (stuck.length > 0 ? stuck : stuckDisks) : [];
  const remedy = "Its tasks in vCenter say why. Mend that and apply again, or move it there by hand.";
  return [
    ...(before.power === "on" && vm.power !== "on"
      ? [`It ran before this apply, and is ${vm.power} now. Power it on in vCenter, since no later plan will show it.`]
      : []),
    ...moves.map((move) => `${move} ${remedy}`),
  ];
}

function grows(disk: Diff): boolean {
  const { before, after } = disk.at("size");
  return !before.isEmpty && Number(after.value) > Number(before.value) && !disk.at("label").changed;
}

function hardwareOf({ cpus, memoryMiB, controllers, disks, nics }: DiscoveredVm): unknown {
  // Storage DRS may move a disk at any time.
  return [cpus, memoryMiB, controllers, disks.map(({ address, bytes }) => [address, bytes]), nics];
}
