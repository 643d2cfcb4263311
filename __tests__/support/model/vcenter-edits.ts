import type { Edits, Scene } from "./edit";
import { attachedDisks } from "./server";

const isAtEase = ({ world, server, machine }: Partial<Scene>) =>
  machine && !machine.hasSnapshot && world!.isSettled(server!) && world!.unrecordedDisks(server!).length === 0;

/** What people do in the vSphere Client. */
export const VCENTER_EDITS: Edits = {
  "power off": {
    fits: ({ machine }) => machine?.power === "poweredOn",
    play: ({ world, machine }) => world.vcenter.powerOff(machine.name),
  },
  "power on": {
    fits: ({ machine }) => machine?.power === "poweredOff",
    play: ({ world, machine }) => world.vcenter.powerOn(machine.name),
  },
  "take a snapshot": { fits: isAtEase, play: ({ world, machine }) => world.vcenter.takeSnapshot(machine.name) },
  "delete the snapshots": {
    fits: ({ machine }) => machine?.hasSnapshot,
    play: ({ world, machine }) => world.vcenter.removeSnapshots(machine.name),
  },
  "add a TPM in vCenter": {
    fits: ({ machine }) => machine && !machine.tpm,
    play: ({ world, machine }) => world.vcenter.addTpm(machine.name),
  },
  "add a disk in vCenter": {
    fits: isAtEase,
    mayBeRefused: true,
    play({ world, machine }) {
      // The Client offers the first unit that is free.
      const gap = machine.disks.findIndex(({ unit }, at) => unit !== at);
      const unit = gap < 0 ? machine.disks.length : gap;
      return world.vcenter.addDisk(machine.name, { sizeGib: 3, unit });
    },
  },
  "remove a disk in vCenter": {
    fits: (scene) => isAtEase(scene) && scene.machine!.disks.length > 1,
    play({ world, dice, server, machine }) {
      const index = 1 + dice.below(machine.disks.length - 1);
      const { id } = attachedDisks(server).find(({ id }) => world.uuids.get(id) === machine.disks[index]!.uuid)!;
      world.uuids.delete(id);
      world.removedDisks.add(id);
      return world.vcenter.removeDisk(machine.name, index);
    },
  },
  "make a VM in vCenter, and record it": {
    async play({ world, dice }) {
      const machine = await world.vcenter.createVm({
        name: world.newName(),
        cpus: 2,
        memoryMib: 2048,
        tpm: dice.oneIn(3),
        disks: [{ sizeGib: 10 }, { sizeGib: 4 }],
        nics: [{ network: "backend", mac: `00:50:56:9a:${Buffer.of(dice.below(256)).toString("hex")}:01` }],
      });
      const server = world.add();
      world.describe(server, machine);
      server.tpm = false;
      world.suspects.add(server.id);
    },
  },
};
