import type { Blueprint } from "./blueprint";
import { inOrderOfIds, isLeaving } from "./disk-slots";
import type { Origin } from "./origin";
import type { ReleasedDisk } from "./settings";
import type { RemovedVm } from "./settle";

const ORIGINS: readonly Origin["kind"][] = ["adopted", "from-loop"];

export interface GuardKeys {
  readonly staying: readonly string[];
  readonly leaving: readonly string[];
}

/**
 * The keys of a VM that is called `name` in the state. The boot disk has none, so that a total size in NetBox can
 * become a virtual disk. Its loss shows all the same, in the slot of the disk after it.
 */
export function guardKeys(
  name: string,
  { spec, origin, disks }: Pick<Blueprint, "spec" | "origin" | "disks">,
): GuardKeys {
  const staying = origin ? [name, `${name}/${origin.kind}`] : [name];
  const leaving: string[] = [];
  // By id whatever the disks are called, so that a sync which swaps their names moves no key.
  for (const [index, disk] of inOrderOfIds(disks).slice(1).entries()) {
    // Nothing leaves a VM that is on hold.
    (isLeaving(disk) && spec.treatment !== "hold" ? leaving : staying).push(diskKey(name, disk.id, index + 1));
  }
  return { staying, leaving };
}

/** Every key that a VM can have had, since its record need no longer be complete. */
export function removalKeys(
  name: string,
  { id, diskIds }: RemovedVm,
  released: readonly ReleasedDisk[],
  fate: "destroyed" | "forgotten",
): string[] {
  const own = released.filter(({ vm }) => vm === id);
  const all = [...new Set([...diskIds, ...own.map(({ disk }) => disk)])];
  const dataSlots = all.map((_, position) => position + 1);
  // A disk whose data is to outlive the VM holds the VM back until it has been detached.
  const spared = fate === "destroyed" ? own.filter(({ action }) => action !== "delete").map(({ disk }) => disk) : [];
  const disks = all.filter((disk) => !spared.includes(disk));
  return [
    name,
    ...ORIGINS.map((kind) => `${name}/${kind}`),
    ...disks.flatMap((disk) => dataSlots.map((slot) => diskKey(name, disk, slot))),
  ];
}

function diskKey(name: string, id: number | undefined, slot: number): string {
  return `${name}/disk-${id}/slot-${slot}`;
}
