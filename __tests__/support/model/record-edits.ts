import type { Edits, Scene } from "./edit";
import { isManaged, isResting, isRunnable, SLIPS, type Server } from "./server";
import { CLUSTERS, DATASTORES, FOLDERS } from "./world";

const slips = Object.keys(SLIPS) as (keyof typeof SLIPS)[];
const isBuilt = ({ machine }: Partial<Scene>) => machine;
const isAtEase = ({ world, server, machine }: Partial<Scene>) => machine && world!.isSettled(server!);
/** Whether it is forgotten, and no other record has its machine. */
const isAtLarge = ({ world, server, machine }: Partial<Scene>) =>
  isAtEase({ world, server, machine }) &&
  server!.isForgotten &&
  !world!.servers.some((other) => isManaged(other) && world!.machineOf(other) === machine);

/** Edits to a VM's own fields in NetBox, and to what the props say of the whole VM. */
export const RECORD_EDITS: Edits = {
  rename: { play: ({ server, world }) => (server.name = world.newName()) },
  "change the CPUs": { play: ({ server, dice }) => (server.cpus = dice.other([1, 2, 4], server.cpus)) },
  "change the memory": { play: ({ server, dice }) => (server.memory = dice.other([1024, 2048, 4096], server.memory)) },
  "change the folder": { play: ({ server, dice }) => (server.folder = dice.other(FOLDERS.slice(1), server.folder)) },
  "change the datastore": { play: ({ server, dice }) => (server.datastore = dice.other(DATASTORES, server.datastore)) },
  "change the cluster": { play: ({ server, dice }) => (server.cluster = dice.other(CLUSTERS, server.cluster)) },
  "change the tags": { play: ({ server, dice }) => (server.tags = [dice.other(["red", "blue"], server.tags[0])!]) },
  "declare a TPM": { fits: ({ server }) => !server.tpm, mayBeRefused: true, play: ({ server }) => (server.tpm = true) },

  "take offline": { play: ({ server, dice }) => (server.status = dice.pick(["offline", "paused", "failed"])) },
  "make active": { fits: ({ server }) => server.status !== "active", play: ({ server }) => (server.status = "active") },
  "wake up": { fits: ({ server }) => isResting(server), play: ({ server }) => (server.status = "staged") },
  "put back to planned": { fits: isBuilt, mayBeRefused: true, play: ({ server }) => (server.status = "planned") },
  decommission: {
    // A disk that is to be kept holds its VM back.
    mayBeRefused: true,
    play: ({ server }) => Object.assign(server, { status: "decommissioning", slip: undefined }),
  },

  "leave half typed": { play: ({ server, dice }) => (server.slip = dice.pick(slips)) },
  mend: { fits: ({ server }) => server.slip, play: ({ server }) => delete server.slip },
  "record a new VM": { play: ({ world }) => world.add() },
  "record a new VM by halves": { play: ({ world, dice }) => world.add({ slip: dice.pick(slips) }) },
  "record a new VM as offline": { play: ({ world }) => world.add({ status: "offline" }) },
  "give its name to another": {
    fits: isBuilt,
    play(scene) {
      const { name, folder } = scene.server;
      Object.assign(anotherThan(scene), { name, folder });
    },
  },
  "give its address to another": {
    fits: isBuilt,
    play(scene) {
      anotherThan(scene).interfaces[0]!.address = scene.server.interfaces[0]!.address;
      if (scene.dice.oneIn(2)) scene.server.interfaces[0]!.address = scene.world.newAddress();
    },
  },

  "delete the record": { mayBeRefused: true, play: ({ server }) => (server.isDeleted = true) },
  "delete the record of a VM that is gone": {
    isForUnmanaged: true,
    fits: ({ world, server, machine }) => !machine && !server.isDeleted && world.isSettled(server),
    play: ({ server }) => (server.isDeleted = true),
  },
  "delete the record, make it again and adopt": {
    fits: isAtEase,
    mayBeRefused: true,
    play: (scene) => makeAgain(scene, { isDeleted: true }),
  },
  "make the record again, adopt, and decommission the old one": {
    fits: isAtEase,
    mayBeRefused: true,
    play: (scene) => makeAgain(scene, { name: scene.world.newName(), status: "decommissioning" }),
  },
  forget: { fits: isAtEase, play: ({ server }) => (server.isForgotten = true) },
  "take an id out of forget": {
    isForUnmanaged: true,
    fits: (scene) => isAtLarge(scene) && !scene.server.isDeleted && !scene.server.adopt,
    mayBeRefused: true,
    play: ({ world, server }) => Object.assign(server, { isForgotten: false, name: world.newName() }),
  },
  "adopt what was forgotten": {
    isForUnmanaged: true,
    fits: isAtLarge,
    play({ world, server, machine }) {
      world.describe(Object.assign(server, { isForgotten: false, isDeleted: false }), machine);
      world.adopt(server);
    },
  },
};

/** A new record, or an old one that is mistyped. Either may be refused, and so may the one that it collides with. */
function anotherThan({ world, dice, server }: Scene) {
  const others = world.servers.filter((other) => other !== server && isManaged(other) && isRunnable(other));
  const other = others.length === 0 || dice.oneIn(2) ? world.add() : dice.pick(others);
  world.suspects.add(other.id).add(server.id);
  return other;
}

function makeAgain({ world, server, machine }: Scene, fateOfOld: Partial<Server>) {
  const again = world.add({ os: server.os });
  world.describe(again, machine);
  world.adopt(again);
  world.predecessors.set(again.id, server.id);
  world.suspects.add(again.id);
  Object.assign(server, fateOfOld);
}
