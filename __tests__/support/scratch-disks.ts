import { closeSync, ftruncateSync, openSync, rmSync, symlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { GuestDisk, HostDisk } from "../../lib/guest";
import { onPath } from "../../rig/prerequisites";
import { stepScript } from "../../templates/bootstrap/script";
import { freebsdDataDisks } from "../../templates/freebsd/data-disks";
import { linuxDataDisks } from "../../templates/linux/data-disks";
import { debianFamily } from "../../templates/linux/debian";
import { FreeBsdSandbox } from "./freebsd-sandbox";
import { renderGuest } from "./guests";

export const MIB = 1024 * 1024;
const SYSTEM_PATH = /(?<![\w}.!/])\/(?=(?:etc|var|usr|s?bin|sys|srv)\b|dev\/(?!null|zero))/g;

/** By name, each with its address. */
export type WantedDisks = Record<string, GuestDisk & { at: string }>;

const withoutPlace = (disk: object) => Object.fromEntries(Object.entries(disk).filter(([key]) => key !== "at"));

/** A scratch root in which the data disk steps run. Its disks are sparse files. */
abstract class ScratchDisks extends FreeBsdSandbox {
  protected abstract readonly os: string;
  /** What the last run changed, or in a preview would have. */
  changes: string[] = [];
  log = "";

  constructor(standIns: Record<string, string>) {
    super({ sleep: "", chown: "", ...standIns });
    for (const tool of ["date", "dd", "head", "mktemp", "wc"]) {
      if (!(tool in standIns)) symlinkSync(onPath(tool)!, this.path(`bin/${tool}`));
    }
    for (const folder of ["var/log", "dev/gpt", "etc/rc.d", "srv"]) this.write(`${folder}/.keep`, "");
    this.write("etc/fstab", "# the template's\n");
  }

  override confine(script: string): string {
    return script.replace(SYSTEM_PATH, `${this.root}/`);
  }

  resize(device: string, bytes: number): void {
    const file = openSync(this.path(`dev/${device}`), "a");
    ftruncateSync(file, bytes);
    closeSync(file);
  }

  scribble(device: string, offset: number, data = Buffer.from("data")): void {
    const file = openSync(this.path(`dev/${device}`), "r+");
    writeSync(file, data, 0, data.length, offset);
    closeSync(file);
  }

  /** Runs the steps, and gives their status. In a preview, as in that of `guest sync`, `changing` says no. */
  setUp(wanted: WantedDisks, { env = {}, preview = false } = {}): string {
    const entries = Object.entries(wanted);
    const disks: HostDisk[] = [["boot", { at: "scsi:0:0" }] as const, ...entries].map(([name, { at }]) => {
      return { name, address: at, sizeGiB: 1 };
    });
    const settings = { disks: Object.fromEntries(entries.map(([name, disk]) => [name, withoutPlace(disk)])) };
    const { guest } = renderGuest(settings, { os: this.os, disks });
    const { mount, owners } = this.os === "freebsd" ? freebsdDataDisks(guest) : linuxDataDisks(guest, debianFamily);
    const script = stepScript({ log: "/var/log/log", status: "/var/log/status" }, [mount, owners])
      .toString()
      .replace(/^changing\(\) .*/m, `changing() { echo "$*" >>/var/log/changes; ${!preview}; }`);
    for (const file of ["var/log/log", "var/log/changes", "calls"]) rmSync(this.path(file), { force: true });
    this.run(this.confine(script), { TMPDIR: this.path("tmp"), ...env });
    this.log = this.text("var/log/log");
    this.changes = this.text("var/log/changes").split("\n").filter(Boolean);
    return this.text("var/log/status").trimEnd();
  }

  /** A file, with paths as the guest would have them. */
  text(path: string): string {
    return (this.read(path) ?? "").replaceAll(this.root, "");
  }

  /** The last run's calls of these programs. */
  callsOf(pattern: RegExp): string[] {
    return this.text("calls")
      .split("\n")
      .filter((call) => pattern.test(call));
  }

  /** Each source with its folder, but for the root. */
  get mounts(): string[] {
    const lines = this.text("state/mounts").trimEnd().split("\n").slice(1);
    return lines.map((line) => line.split(/\s/).slice(0, 2).join(" "));
  }
}

const modelled = (file: string, names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [name, `. '${join(__dirname, file)}'\nstand_in_${name} "$@"`]));

export class FreeBsdDisks extends ScratchDisks {
  protected readonly os = "freebsd";
  private readonly buses = new Map<string, string[]>();

  /** The boot disk is da0, on the first of `controllers` unless `bootOn` says otherwise. */
  constructor(standIns: Record<string, string> = {}, { controllers = ["pvscsi0"], bootOn = "pvscsi0" } = {}) {
    const commands = "camcontrol diskinfo glabel fstyp gpart newfs dumpfs growfs mount zdb zpool zfs";
    const sysrc = modelled("freebsd-commands.sh", "sysrc");
    super({ ...modelled("freebsd-disk-commands.sh", commands), ...sysrc, fsck: "", ...standIns });
    for (const controller of ["ata0", ...controllers, "iscsi0"]) this.buses.set(controller, []);
    this.write("etc/rc.conf", "");
    this.write("state/mounts", "zroot/ROOT/default\t/\tzfs\trw\t0 0\n");
    this.write("state/labels", "gpt/rootfs  N/A  da0p4\n");
    this.plug("da0", 0, bootOn);
  }

  plug(device: string, target: number, controller = "pvscsi0"): this {
    this.resize(device, 64 * MIB);
    this.buses.get(controller)!.push(`target ${target} lun 0 (${target % 2 ? `${device},pass1` : `pass1,${device}`})`);
    const lines = [...this.buses].flatMap(([name, disks], bus) => [
      `scbus${bus} on ${name} bus 0:`,
      ...disks.map((disk) => `<VMware Virtual disk 2.0>          at scbus${bus} ${disk}`),
      `<>                                 at scbus${bus} target -1 lun ffffffff ()`,
    ]);
    this.write("state/plugged", `${lines.join("\n")}\n`);
    return this;
  }
}

/** Probing and ext4 are the real tools', at work on the files. The kernel is sysfs and a list of mounts. */
export class LinuxDisks extends ScratchDisks {
  protected readonly os = "debian";

  constructor(standIns: Record<string, string> = {}) {
    const logged = (name: string) => [name, `exec ${onPath(name)} "$@"`];
    super({
      ...Object.fromEntries(["mkfs.ext4", "wipefs", "dumpe2fs"].map(logged)),
      blkid: `[ "$1" = -p ] || set -- "$@" "$ROOT"/dev/sd*; exec ${onPath("blkid")} "$@"`,
      resize2fs: `exec ${onPath("resize2fs")} -f "$@"`,
      blockdev: 'wc -c <"$2"',
      findmnt: 'case $* in *TARGET) cat "$ROOT/state/mounts" ;; *) echo /dev/sda1 ;; esac',
      lsblk: "echo sda1 part; echo sda disk",
      mount: 'case $1 in -t) echo "$5 $6" >>"$ROOT/state/mounts" ;; esac',
      udevadm: "",
      systemctl: "",
      ...standIns,
    });
    this.write("state/mounts", "/dev/sda1 /\n");
  }

  controller(host: number, driver: string, label?: string): this {
    this.write(`sys/class/scsi_host/host${host}/proc_name`, `${driver}\n`);
    this.write(`sys/class/scsi_host/host${host}/device/.keep`, "");
    if (label) this.write(`sys/class/scsi_host/host${host}/label`, `${label}\n`);
    return this;
  }

  plug(device: string, host: number, target: number, phy?: number): this {
    this.resize(device, 64 * MIB);
    const port = `sys/devices/${device}`;
    this.write(`${port}/target/lun/scsi_device/${host}:0:${target}:0/.keep`, "");
    if (phy !== undefined) this.write(`${port}/sas_device/end_device/phy_identifier`, `${phy}\n`);
    this.write(`sys/block/${device}/.keep`, "");
    symlinkSync(this.path(`${port}/target/lun`), this.path(`sys/block/${device}/device`));
    return this;
  }
}
