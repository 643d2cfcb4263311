import { join } from "node:path";
import { run } from "../../rig/run";
import { startServer } from "../../rig/server";
import { scratchWith } from "./image-scratch";

const END = "end of report";

/**
 * Boots a copy of a disk as vSphere would a clone, with no route out, and gives what each of these commands prints
 * once cloud-init has run them from guestinfo.
 */
export async function askClone<Name extends string>(
  vmdk: string,
  hostname: string,
  questions: Record<Name, string>,
): Promise<Record<Name, string>> {
  const asked = Object.entries(questions).map(([name, command]) => `echo "answer ${name}=$(${command})"`);
  const folder = scratchWith({
    metadata: JSON.stringify({ "instance-id": hostname, "local-hostname": hostname, network: { config: "disabled" } }),
    // In one write, so that the login prompt cannot cut a line.
    userdata: `#!/bin/sh\n{\necho\n${asked.join("\n")}\necho ${END}\n} >/run/report\ncat /run/report >/dev/ttyS0\n`,
    vendordata: "#cloud-config\nssh_genkeytypes: [ed25519]\n",
  });
  await run("qemu-img", ["create", "-f", "qcow2", "-b", vmdk, "-F", "vmdk", join(folder, "clone.qcow2"), "3G"]);

  const machine = [
    "-nodefaults -machine q35 -accel tcg -cpu max -smp 2 -m 1024 -display none -vga std -serial stdio",
    "-device pvscsi -device scsi-hd,drive=disk -drive if=none,id=disk,file=clone.qcow2,cache=unsafe",
    "-netdev user,id=net,restrict=on -device vmxnet3,netdev=net,romfile=",
    ...["metadata", "userdata", "vendordata"].map((key) => `-fw_cfg name=opt/guestinfo.${key},file=${key}`),
  ].flatMap((words) => words.split(" "));
  const qemu = await startServer("qemu-system-x86_64", [...machine, "-smbios", "type=1,product=VMware7,,1"], {
    cwd: folder,
    ready: (output) => output.includes(END),
    startSeconds: 900,
  });
  await qemu.stop();
  const answers = [...qemu.output().matchAll(/^answer (\w+)=(.*)/gm)].map(([, name, answer]) => [name, answer]);
  return Object.fromEntries(answers);
}
