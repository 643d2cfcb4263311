import { availableParallelism } from "node:os";
import type { Accelerator, UefiFirmware } from "./host";

export interface MachineSpec {
  readonly accelerator: Accelerator;
  /** Absent for BIOS. */
  readonly uefi?: UefiFirmware;
  readonly memoryMiB: number;
  /** Keeps the guest from reaching anything, this machine included. */
  readonly isolated: boolean;
  /** A qcow2 file. */
  readonly disk: string;
  /** An ISO to boot from. The machine then ends where it would reboot. */
  readonly installer?: string;
  /** A NoCloud seed. */
  readonly seed?: string;
  /** The loopback port that leads to the guest's sshd. */
  readonly sshPort?: number;
}

/** A machine whose serial console is QEMU's standard output. */
export function qemuArguments(spec: MachineSpec): string[] {
  const { accelerator, uefi, memoryMiB, isolated, disk, installer, seed, sshPort } = spec;
  const network = ["user,id=net", isolated && "restrict=on", sshPort && `hostfwd=tcp:127.0.0.1:${sshPort}-:22`];
  return [
    ["-nodefaults", "-machine", "q35", "-accel", accelerator, "-cpu", accelerator === "kvm" ? "host" : "max"],
    ["-smp", String(Math.min(4, availableParallelism())), "-m", String(memoryMiB)],
    ["-display", "none", "-vga", "std", "-serial", "stdio", "-device", "virtio-rng-pci"],
    ["-netdev", network.filter(Boolean).join(","), "-device", "virtio-net-pci,netdev=net,romfile="],
    // On SCSI the disk has the name that it will have on vSphere: da0 or sda.
    ["-device", "virtio-scsi-pci", "-device", "scsi-hd,drive=disk,bootindex=1"],
    drive(disk, "if=none,id=disk,format=qcow2,cache=unsafe,discard=unmap,detect-zeroes=unmap"),
    seed && drive(seed, "if=virtio,format=raw,readonly=on"),
    installer && drive(installer, "if=none,id=cd,media=cdrom,format=raw,readonly=on"),
    installer && ["-device", "ide-cd,drive=cd,bootindex=0", "-no-reboot"],
    // vSphere starts a clone with no boot entries either, so none are kept.
    uefi && drive(uefi.code, "if=pflash,format=raw,readonly=on"),
    uefi && drive(uefi.variables, "if=pflash,format=raw,snapshot=on"),
  ].flatMap((group) => group || []);
}

function drive(path: string, settings: string): string[] {
  return ["-drive", `${settings},file=${path.replaceAll(",", ",,")}`];
}
