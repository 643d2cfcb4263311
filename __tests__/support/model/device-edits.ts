import type { Edits } from "./edit";
import { attachedDisks, type Server } from "./server";
import { NETWORKS } from "./world";

const dataDisks = (server: Server) => attachedDisks(server).slice(1);
const keptDisk = ({ disks, releases }: Server) => disks.find(({ id }) => releases[id] === "keep");

/** Edits to interfaces and virtual disks in NetBox, and to what the props say of them. */
export const DEVICE_EDITS: Edits = {
  "add an interface": {
    fits: ({ server }) => server.interfaces.length < 4,
    mayBeRefused: true,
    play: ({ server, world }) => server.interfaces.push(world.newInterface()),
  },
  "rename an interface": {
    mayBeRefused: true,
    play: ({ server, world, dice }) => (dice.pick(server.interfaces).name = world.newInterface().name),
  },
  "delete an interface": {
    fits: ({ server }) => server.interfaces.length > 1,
    mayBeRefused: true,
    play({ server, dice }) {
      const [gone] = server.interfaces.splice(dice.below(server.interfaces.length), 1);
      server.nicOrder &&= server.nicOrder.filter((id) => id !== gone!.id);
    },
  },
  "change an interface's network": {
    play({ server, dice }) {
      const nic = dice.pick(server.interfaces);
      nic.network = dice.other(NETWORKS, nic.network);
    },
  },
  renumber: { play: ({ server, world }) => (server.interfaces[0]!.address = world.newAddress()) },
  "switch interfaceOrder": {
    play({ world, dice }) {
      world.interfaceOrder = dice.other(["name", "id"] as const, world.interfaceOrder);
      for (const { id } of world.servers) world.suspects.add(id);
    },
  },
  "stop stating the NICs' order": {
    fits: ({ server }) => server.nicOrder,
    mayBeRefused: true,
    play: ({ server }) => delete server.nicOrder,
  },

  "add a virtual disk": {
    fits: ({ server }) => !server.isTotal,
    play: ({ server, world }) => server.disks.push(world.newDisk()),
  },
  "rename a virtual disk": { play: ({ server, world, dice }) => (dice.pick(server.disks).name = world.newDisk().name) },
  "grow a disk": { play: ({ server, dice }) => (dice.pick(attachedDisks(server)).size += 5) },
  "shrink a disk": {
    fits: ({ server, machine }) => machine && (dataDisks(server).at(-1)?.size ?? 0) > 1,
    mayBeRefused: true,
    play: ({ server }) => dataDisks(server).at(-1)!.size--,
  },
  "turn the total size into a virtual disk": {
    fits: ({ server }) => server.isTotal,
    mayBeRefused: true,
    play: ({ server }) => (server.isTotal = false),
  },
  "record a data disk in place of the total size": {
    fits: ({ server, machine }) => machine && server.isTotal,
    mayBeRefused: true,
    play: ({ server, world }) => Object.assign(server, { isTotal: false, disks: [world.newDisk(500)] }),
  },
  "delete a virtual disk": {
    fits: ({ server, machine }) => machine && attachedDisks(server).length > 1,
    mayBeRefused: true,
    play: ({ server, dice }) => server.disks.splice(dice.below(server.disks.length), 1),
  },
  "release a disk": {
    fits: ({ server }) => dataDisks(server).length > 0,
    // A detach must follow a keep, and a delete must not.
    mayBeRefused: true,
    play: ({ server, dice }) =>
      (server.releases[dice.pick(dataDisks(server)).id] = dice.pick(["delete", "keep", "keep", "detach"] as const)),
  },
  "detach a disk that is kept": {
    fits: ({ server, world }) => keptDisk(server) && world.isSettled(server),
    play: ({ server }) => (server.releases[keptDisk(server)!.id] = "detach"),
  },
};
