import { setTimeout as sleep } from "node:timers/promises";
import type { GuestSteps } from "../../../templates/image/guest-steps";
import { stepScript, userScript } from "../../../templates/image/step";
import type { Shell } from "../../../templates/shell";
import { UserError } from "../../user-error";
import { lastLines } from "../programs";
import type { MachineSpec } from "../qemu/arguments";
import { type MachineOptions, runMachine, type RunningMachine } from "../qemu/machine";
import { type PackageList, parsePackageList } from "./package-list";
import { attemptStep, CONNECTION_FAILED, type Login } from "./ssh";

/** The share of the time limit that a guest may spend before it lets the build in. */
const SHARE_FOR_BOOTING = 1 / 3;

export interface NamedScript {
  readonly name: string;
  readonly text: string;
}

export interface Provisioning {
  readonly steps: GuestSteps;
  readonly patchBase: boolean;
  readonly packages: readonly string[];
  readonly scripts: readonly NamedScript[];
  /** As the guest reaches it. */
  readonly proxy?: string;
}

/** What a disk holds when it is sealed. */
export interface Installed {
  readonly packages: PackageList;
  readonly patchLevel?: string;
}

/** Boots the disk, patches, installs, runs the scripts, seals and turns the machine off. Gives what is installed. */
export async function provision(
  spec: MachineSpec,
  login: Login,
  { steps, patchBase, packages, scripts, proxy }: Provisioning,
  options: MachineOptions,
): Promise<Installed> {
  const { progress } = options;
  progress?.step(`Booting the guest ${spec.accelerator === "kvm" ? "with KVM" : "under emulation, which is slow"}`);

  return runMachine({ ...spec, sshPort: login.port }, options, async (machine) => {
    const run = async (description: string, script: string, afterwards?: Shell): Promise<string> => {
      progress?.step(description);
      let output = "";
      const onOutput = (text: string): void => {
        output += text;
        progress?.guestOutput?.(text);
      };
      const { signal } = machine;
      const { succeeded, code, stdout } = await attemptStep(login, script, { proxy, afterwards, signal, onOutput });
      if (succeeded) return stdout;
      const how = code === CONNECTION_FAILED ? "lost the guest, which must not reboot" : `failed with status ${code}`;
      throw new UserError(`${description} ${how}:\n${lastLines(output)}`);
    };

    await awaitLogin(machine, login, steps, options.timeoutMinutes * SHARE_FOR_BOOTING);
    if (patchBase && steps.patchBase) await run("Patching the base system", stepScript(steps.patchBase));
    await run("Installing packages", stepScript(steps.install(packages)));
    for (const { name, text } of scripts) await run(`Running ${name}`, userScript(text));
    if (steps.checkDatasource) await run("Checking cloud-init", stepScript(steps.checkDatasource));
    const version = steps.patchLevel && (await run("Reading the patch level", stepScript(steps.patchLevel)));
    const installed = parsePackageList(await run("Listing packages", stepScript(steps.listPackages)));
    await run("Sealing", stepScript(steps.seal), steps.powerOff);
    return { packages: installed, patchLevel: /^\d+\.\d+-\S+$/m.exec(version ?? "")?.[0] };
  });
}

async function awaitLogin(machine: RunningMachine, login: Login, steps: GuestSteps, minutes: number): Promise<void> {
  const deadline = performance.now() + minutes * 60_000;
  const { signal } = machine;
  for (;;) {
    const { succeeded, stderr } = await attemptStep(login, stepScript(steps.awaitBoot), { signal });
    if (succeeded) return;
    if (machine.hasEnded()) throw new UserError("The guest turned itself off before the build could log in.");
    if (performance.now() > deadline) {
      throw new UserError(
        `The build could not log in to the guest within ${Number(minutes.toFixed(2))} minutes. ` +
          `The image must read a NoCloud seed and start sshd. If it is only slow, raise --timeout.\n${lastLines(stderr)}`,
      );
    }
    await sleep(1000, undefined, { signal });
  }
}
