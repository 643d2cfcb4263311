import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { GuestDisk } from "./guest-disk";
import { monitor } from "./qemu-monitor";
import { run } from "./run";
import { freePort, startServer, type Server } from "./server";

/** A NIC on a network of its own, from which nothing leads out. */
export interface GuestNic {
  readonly mac: string;
  /** The address on which the guest's port 22 is reached, in a /24 whose first host is the router. */
  readonly address: string;
  /** A /64 such as `2001:db8::`, which the router advertises. */
  readonly ipv6Network: string;
}

/** A disk on the boot disk's SCSI controller. What the guest writes does not reach the file. */
export interface GuestDataDisk {
  /** From 1; 7 is the controller's own. */
  readonly unit: number;
  /** A raw image. */
  readonly file: string;
}

export interface BootedGuest extends Server {
  /** For each NIC, the loopback port that leads to port 22. */
  readonly sshPorts: readonly number[];
  /** Gives the port that leads to port 22 on it. */
  plugNic(nic: GuestNic): Promise<number>;
  /** Gives a port that leads to port 22 on another address of the first NIC's network. */
  forwardTo(address: string): Promise<number>;
  plugDisk(disk: GuestDataDisk): Promise<void>;
  /** Unit 0 is the boot disk. */
  growDisk(unit: number, sizeMiB: number): Promise<void>;
  /** What the next boot reads. */
  setGuestinfo(guestinfo: Readonly<Record<string, string>>): Promise<void>;
  /** As the reset button does. */
  reset(): Promise<void>;
}

/** The disk keeps its size whatever it holds. */
const GUESTINFO_BYTES = 1024 * 1024;

/** Starts a machine that looks like VMware's to cloud-init. Its NICs enumerate in the order given. */
export async function bootGuest(
  disk: GuestDisk,
  guestinfo: Readonly<Record<string, string>>,
  nics: readonly GuestNic[],
  { dataDisks = [] }: { readonly dataDisks?: readonly GuestDataDisk[] } = {},
): Promise<BootedGuest> {
  const cwd = await mkdtemp(join(tmpdir(), "guest-"));
  await writeGuestinfo(cwd, guestinfo);

  const sshPorts = await Promise.all(nics.map(() => freePort()));
  const args = [
    // KVM hangs on some nested hosts.
    ...["-accel", "tcg", "-m", "1024", "-nodefaults", "-display", "none", "-serial", "stdio", "-snapshot"],
    ...["-qmp", "unix:monitor,server=on,wait=off"],
    ...["-smbios", "type=1,product=VMware Virtual Platform", "-device", "virtio-rng-pci"],
    ...["-drive", `if=none,id=root,file=${disk.image.replaceAll(",", ",,")}`],
    ...["-device", "pvscsi,id=scsi0", "-device", "scsi-hd,drive=root,bus=scsi0.0,scsi-id=0,bootindex=1"],
    ...dataDisks.flatMap(dataDiskArguments),
    ...["-drive", "if=virtio,format=raw,file=guestinfo.tar"],
    ...nics.flatMap((nic, index) => nicArguments(nic, `net${index}`, sshPorts[index] ?? 0)),
    ...(disk.kernelFolder ? kernelArguments(disk.kernelFolder) : ["-vga", "std"]),
  ];
  const qemu = await startServer("qemu-system-x86_64", args, { cwd, ready: () => true });
  const stop = async (): Promise<void> => {
    await qemu.stop();
    await rm(cwd, { recursive: true });
  };
  return { sshPorts, output: () => qemu.output(), stop, ...controls(cwd) };
}

function controls(cwd: string): Omit<BootedGuest, keyof Server | "sshPorts"> {
  const tell = (command: string): Promise<void> => monitor(join(cwd, "monitor"), command);
  return {
    async plugNic(nic) {
      const port = await freePort();
      const [, network, , device] = nicArguments(nic, `net${port}`, port);
      await tell(`netdev_add ${network}`);
      await tell(`device_add ${device}`);
      return port;
    },
    async forwardTo(address) {
      const port = await freePort();
      await tell(`hostfwd_add net0 tcp:127.0.0.1:${port}-${address}:22`);
      return port;
    },
    async plugDisk(disk) {
      const [, drive, , device] = dataDiskArguments(disk);
      await tell(`drive_add 0 ${drive},snapshot=on`);
      await tell(`device_add ${device}`);
    },
    growDisk: (unit, sizeMiB) => tell(`block_resize ${unit === 0 ? "root" : `disk${unit}`} ${sizeMiB}M`),
    setGuestinfo: (guestinfo) => writeGuestinfo(cwd, guestinfo),
    reset: () => tell("system_reset"),
  };
}

/** In place, since QEMU holds the file open. */
async function writeGuestinfo(cwd: string, guestinfo: Readonly<Record<string, string>>): Promise<void> {
  for (const [key, value] of Object.entries(guestinfo)) await writeFile(join(cwd, key), value);
  await run("tar", ["-cf", "guestinfo.tar", "-T", "-"], { cwd, input: Object.keys(guestinfo).join("\n") });
  await truncate(join(cwd, "guestinfo.tar"), GUESTINFO_BYTES);
}

function dataDiskArguments({ unit, file }: GuestDataDisk): string[] {
  const drive = `if=none,id=disk${unit},format=raw,file=${file.replaceAll(",", ",,")}`;
  return ["-drive", drive, "-device", `scsi-hd,drive=disk${unit},bus=scsi0.0,scsi-id=${unit}`];
}

function nicArguments({ mac, address, ipv6Network }: GuestNic, id: string, port: number): string[] {
  const subnet = address.replace(/\.\d+$/, "");
  const network = [
    `user,id=${id},restrict=on,ipv4=on,net=${subnet}.0/24,host=${subnet}.1`,
    `ipv6=on,ipv6-net=${ipv6Network}/64,ipv6-host=${ipv6Network}1`,
    `hostfwd=tcp:127.0.0.1:${port}-${address}:22`,
  ];
  return ["-netdev", network.join(","), "-device", `vmxnet3,netdev=${id},mac=${mac},romfile=`];
}

function kernelArguments(folder: string): string[] {
  const files = ["-kernel", join(folder, "vmlinuz"), "-initrd", join(folder, "initrd.img")];
  // On a busy host, udev can take longer than the 90 s for which systemd waits for a data disk.
  const patience = "systemd.default_timeout_start_sec=900";
  return [...files, "-append", `root=LABEL=root rw console=ttyS0 quiet mitigations=off ${patience}`];
}
