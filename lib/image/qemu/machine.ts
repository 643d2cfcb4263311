import { INSTALLER_FAILED } from "../../../templates/image/installer-hooks";
import { UserError } from "../../user-error";
import { attemptProgram, lastLines } from "../programs";
import type { ImageJobOptions } from "../progress";
import { type MachineSpec, qemuArguments } from "./arguments";

/** Console lines after which no guest recovers. */
const DEAD_END =
  /Kernel panic - not syncing|^panic: |^mountroot> |^grub rescue> |No bootable option|UEFI Interactive Shell/m;
const CONSOLE_CHARACTERS_KEPT = 20_000;

export interface MachineOptions extends ImageJobOptions {
  readonly timeoutMinutes: number;
}

export interface RunningMachine {
  /** Aborts when the job does, when time is up, and when the guest has crashed. */
  readonly signal: AbortSignal;
  hasEnded(): boolean;
}

/**
 * Boots a machine, does `work` in it, and waits for the guest to turn it off. QEMU is gone when this settles, and
 * every failure comes with the end of the console.
 */
export async function runMachine<T>(
  spec: MachineSpec,
  { signal, progress, timeoutMinutes }: MachineOptions,
  work: (machine: RunningMachine) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const fail = (reason: string): void => controller.abort(new UserError(reason));
  const interrupt = (): void => controller.abort(signal?.reason);
  const overdue = `The guest did not finish within ${timeoutMinutes} minutes. If it is only slow, raise --timeout.`;
  const timer = setTimeout(fail, timeoutMinutes * 60_000, overdue);
  signal?.addEventListener("abort", interrupt);

  let log = "";
  let ended = false;
  const onOutput = (text: string): void => {
    log = (log + text).slice(-CONSOLE_CHARACTERS_KEPT);
    progress?.guestOutput?.(text);
    if (DEAD_END.test(log)) fail("The guest crashed, or cannot boot.");
    if (log.includes(INSTALLER_FAILED)) fail("bsdinstall failed.");
  };
  const qemu = attemptProgram("qemu-system-x86_64", qemuArguments(spec), { signal: controller.signal, onOutput })
    .then(({ code, stderr }) => {
      // QEMU exits with 0 when it is told to stop, though the guest's disk is then unfinished.
      if (code !== 0 || stderr.includes("terminating on signal")) fail("QEMU failed, or was stopped.");
    })
    .catch((error: unknown) => controller.abort(error))
    .finally(() => (ended = true));

  try {
    const result = await work({ signal: controller.signal, hasEnded: () => ended });
    await qemu;
    controller.signal.throwIfAborted();
    return result;
  } catch (error) {
    // The first reason stands: what failed in `work` may only be its consequence.
    controller.abort(error);
    await qemu;
    const cause: unknown = controller.signal.reason;
    if (signal?.aborted || !(cause instanceof UserError)) throw cause;
    const hint = spec.accelerator === "kvm" && !log.trim() ? " If KVM is at fault, use --accelerator tcg." : "";
    const tail = log.trim() ? `Its console ended with:\n${lastLines(log)}` : "Its serial console stayed empty.";
    throw new UserError(`${cause.message}\n${tail}${hint}`, { cause });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", interrupt);
  }
}
