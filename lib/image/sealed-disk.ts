import type { BuildInputs } from "./build-inputs";
import type { BuildSettings } from "./build-options";
import type { ImageJobOptions } from "./progress";
import { installFromIso } from "./provision/install";
import { packagesBeside } from "./provision/package-list";
import { type Installed, provision } from "./provision/provision";
import { writeSeed } from "./provision/seed";
import { createLogin } from "./provision/ssh";
import { workingAccelerator } from "./qemu/host";
import { decompressed, emptyDisk, grownCopy, type WorkingDisk } from "./source/working-disk";
import { SYSTEMS } from "./systems";

const DEFAULT_DISK_GIB = 10;

export type SealedDisk = WorkingDisk & Partial<Installed>;

/** Turns the verified source at `sourcePath` into a sealed disk in `folder`. */
export async function makeSealedDisk(
  inputs: BuildInputs,
  sourcePath: string,
  folder: string,
  options: BuildSettings & ImageJobOptions,
): Promise<SealedDisk> {
  const { kind, source, packages, scripts, uefi } = inputs;
  const image = { path: await decompressed(sourcePath, folder, options), fileName: source.fileName };
  const size = { exactGiB: inputs.diskGiB, atLeastGiB: kind === "sealed disk" ? 1 : DEFAULT_DISK_GIB };
  const disk = await (kind === "installer"
    ? emptyDisk(folder, size, options)
    : grownCopy(image, folder, size, options));
  if (kind === "sealed disk") return { ...disk, packages: await packagesBeside(sourcePath) };

  const { signal, memoryMiB, isolateGuest, guestProxy } = options;
  const accelerator = options.accelerator ?? (await workingAccelerator(signal));
  const machine = { accelerator, uefi, memoryMiB, isolated: isolateGuest, disk: disk.path };
  const steps = SYSTEMS[source.os].steps({ version: source.osVersion, firmware: inputs.hardware.firmware });
  const login = await createLogin(folder, signal);

  let seed: string | undefined;
  if (kind === "installer") await installFromIso(image, machine, login, options);
  else seed = await writeSeed(steps.seed(login.publicKey), folder, signal);

  const patchBase = inputs.patchBase ?? !isolateGuest;
  const provisioning = { steps, patchBase, packages, scripts, proxy: guestProxy };
  return { ...disk, ...(await provision({ ...machine, seed }, login, provisioning, options)) };
}
