import type { Server } from "./server";
import type { World } from "./world";

/** What a refusal tells people to do. It gives false where that does not fit the server. */
type Remedy = { name: string; answers: RegExp; follow(server: Server, world: World, refusal: string): unknown };

export const REMEDIES: Remedy[] = [
  {
    name: "state the NICs' order",
    answers: /would give NICs of/,
    follow: (server, world) => (server.nicOrder = world.inNicOrder(server).map(({ id }) => id)),
  },
  {
    name: "forget the old record",
    answers: /add \d+ to `forget`|\["vm-\d+[^"]*"\] has prevent_destroy/,
    follow(server, world) {
      if (world.predecessors.has(server.id)) return true;
      if (!server.isDeleted && ![...world.predecessors.values()].includes(server.id)) return false;
      if (server.isDeleted) for (const { id } of server.disks.slice(1)) server.releases[id] ??= "delete";
      return (server.isForgotten = true);
    },
  },
  {
    name: "release the disk",
    answers: /\/disk-\d+\/slot-\d+"\] has prevent_destroy/,
    follow(server, _, refusal) {
      const id = Number(/\/disk-(\d+)/.exec(refusal)![1]);
      // Where the record is still there, it is another disk's loss that has moved this one.
      return server.disks.some((disk) => disk.id === id) ? false : (server.releases[id] = "delete");
    },
  },
  {
    name: "record the disk",
    answers: /would take a disk from/,
    follow(server, world) {
      const [found] = world.unrecordedDisks(server);
      if (!found || [...world.uuids.values()].includes(found.uuid)) return false;
      const disk = { ...world.newDisk(found.sizeGib), isFromVcenter: true };
      world.uuids.set(disk.id, found.uuid);
      return Object.assign(server, { isTotal: false, disks: [...server.disks, disk] });
    },
  },
  {
    name: "name the disk in ignoreChanges",
    answers: /is not recognised by itself/,
    follow: (server) => (server.namesAddedDisks = true),
  },
  {
    name: "list the folder as existing",
    answers: /List that folder in/,
    follow: (server, world) => world.existingFolders.add(world.machineOf(server)!.folder),
  },
  { name: "adopt", answers: /seems to exist already/, follow: (server, world) => world.adopt(server) },
  { name: "declare the TPM", answers: /set vmware_tpm to true/, follow: (server) => (server.tpm = true) },
  {
    name: "delete the snapshots",
    answers: /Delete its snapshots/,
    follow: (server, world) => world.vcenter.removeSnapshots(world.machineOf(server)!.name),
  },
];

/** The way out of any refusal: the records as they were, and no disk in vCenter that they lack. */
export async function undo(id: number, world: World) {
  world.undo(id);
  const server = world.servers.find((one) => one.id === id);
  for (const disk of server ? world.unrecordedDisks(server).reverse() : []) {
    const { name, disks } = world.machineOf(server!)!;
    await world.vcenter.removeDisk(name, disks.indexOf(disk));
  }
}
