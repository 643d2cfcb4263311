import { accessSync, constants, existsSync } from "node:fs";
import { UserError } from "../../user-error";
import { runProgram } from "../programs";

export type Accelerator = "kvm" | "tcg";

/**
 * KVM, if it runs the firmware about as fast as emulation does. Inside another hypervisor /dev/kvm may open, and then
 * hang or crawl.
 */
export async function workingAccelerator(signal: AbortSignal | undefined): Promise<Accelerator> {
  try {
    accessSync("/dev/kvm", constants.R_OK | constants.W_OK);
    const start = performance.now();
    await runFirmware("tcg", 30_000);
    await runFirmware("kvm", 1000 + 4 * Math.ceil(performance.now() - start));
    return "kvm";
  } catch {
    signal?.throwIfAborted();
    return "tcg";
  }
}

async function runFirmware(accelerator: Accelerator, milliseconds: number): Promise<void> {
  // With nothing to boot, the firmware resets the machine, which ends QEMU.
  const machine = ["-nodefaults", "-display", "none", "-boot", "reboot-timeout=0", "-no-reboot"];
  const signal = AbortSignal.timeout(milliseconds);
  await runProgram("qemu-system-x86_64", ["-accel", accelerator, ...machine], { signal });
}

export interface UefiFirmware {
  readonly code: string;
  readonly variables: string;
}

const UEFI_FIRMWARE: readonly UefiFirmware[] = [
  { code: "/usr/share/OVMF/OVMF_CODE_4M.fd", variables: "/usr/share/OVMF/OVMF_VARS_4M.fd" },
  { code: "/usr/share/edk2/ovmf/OVMF_CODE.fd", variables: "/usr/share/edk2/ovmf/OVMF_VARS.fd" },
  { code: "/usr/share/edk2/x64/OVMF_CODE.4m.fd", variables: "/usr/share/edk2/x64/OVMF_VARS.4m.fd" },
  ...["/usr", "/usr/local", "/opt/homebrew"].map((prefix) => ({
    code: `${prefix}/share/qemu/edk2-x86_64-code.fd`,
    variables: `${prefix}/share/qemu/edk2-i386-vars.fd`,
  })),
];

export function findUefiFirmware(): UefiFirmware {
  const found = UEFI_FIRMWARE.find(({ code, variables }) => existsSync(code) && existsSync(variables));
  if (found) return found;
  throw new UserError("QEMU has no UEFI firmware: install ovmf (Debian, Ubuntu) or edk2-ovmf (Fedora, RHEL).");
}
