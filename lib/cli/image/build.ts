import { Command, InvalidArgumentError, Option } from "commander";
import { buildImage } from "../../image/build";
import type { BuildImageOptions } from "../../image/build-options";
import { IMAGE_SYSTEMS } from "../../image/image-os";
import { type ImageRecipe, loadImageRecipe } from "../../image/recipe";
import { runJob } from "./job";
import { addVerificationFlags, collect, signatureOf, type VerificationFlags } from "./verification-flags";

type RecipeFlags = Omit<ImageRecipe, "source" | "checksum" | "signature" | "packages" | "scripts" | "diskGiB">;
type MachineFlags = Pick<BuildImageOptions, "keepDisk" | "accelerator" | "guestProxy" | "isolateGuest">;

interface Flags extends RecipeFlags, MachineFlags, VerificationFlags {
  readonly recipe?: string;
  readonly package?: string[];
  readonly script?: string[];
  readonly disk?: number;
  readonly out?: string;
  readonly memory?: number;
  readonly timeout?: number;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  netbox-vsphere image build freebsd-14.5-zfs --package vim --script harden.sh
  netbox-vsphere image build --recipe web.yaml
  netbox-vsphere image build installer.iso --os freebsd --checksum SHA256SUMS`;

export function buildCommand(): Command {
  const command = new Command("build")
    .description("Make a sealed OVA, which ImageTemplate uploads for the fleet to clone")
    .argument("[source]", "a name from `image list`, or the URL or path of a disk image or an ISO from `image iso`")
    .option("--recipe <file>", "a recipe in YAML, JSON, JavaScript or TypeScript, to which the flags add")
    .optionsGroup("Source:");
  return addVerificationFlags(command)
    .option("--mirror <url>", "a mirror of the official site")
    .addOption(new Option("--os <os>", "what the source holds, unless its name says").choices(IMAGE_SYSTEMS))
    .option("--os-version <version>", "likewise, such as 14.5")
    .option("--sealed", "the source is finished, as from `image release`: only pack it")
    .optionsGroup("Template:")
    .option("--name <name>", "names the files and the template (default: the source's name)")
    .option("--no-patch-base", "leave FreeBSD's base system without its security patches")
    .option("--package <name>", "a package to install (repeatable)", collect)
    .option("--script <file>", "a script to run as root (repeatable)", collect)
    .option("--disk <GiB>", "disk size, the least that a clone can have (default: 10)", number)
    .addOption(new Option("--firmware <type>", "what the clones boot by (default: bios)").choices(["bios", "efi"]))
    .option("--guest-id <id>", "vSphere's name for the OS, such as freebsd14_64Guest")
    .option("--hardware-version <number>", "the virtual hardware version (default: 19, for vSphere 7.0 U2)", number)
    .optionsGroup("Build machine:")
    .addOption(
      new Option("--accelerator <type>", "how QEMU runs the guest (default: kvm where it works)").choices([
        "kvm",
        "tcg",
      ]),
    )
    .option("--memory <MiB>", "memory of the guest during the build (default: 2048)", number)
    .option("--timeout <minutes>", "how long each boot may last (default: 60)", number)
    .option("--guest-proxy <url>", "an HTTP proxy for packages and scripts")
    .option("--isolate-guest", "give the guest no network")
    .optionsGroup("Output:")
    .option("--out <folder>", "where the results go (default: images)")
    .option("--keep-disk", "also write the sealed disk as qcow2")
    .option("--verbose", "show the guest's console and the scripts' output")
    .option("--json", "print the paths and the record, not only the OVA's path")
    .addHelpText("after", EXAMPLES)
    .action(async (source: string | undefined, flags: Flags) => {
      const filed = flags.recipe === undefined ? undefined : await loadImageRecipe(flags.recipe);
      const base = source === undefined ? filed : { ...filed, source };
      if (!base) return command.error("error: name a source, such as freebsd-14.5-zfs, or give --recipe");
      await runJob(async (job) => {
        const built = await buildImage(recipeOf(base, flags), { ...optionsOf(flags), ...job });
        process.stdout.write(`${flags.json ? JSON.stringify(built, undefined, 2) : built.ova}\n`);
      }, flags);
    });
}

function recipeOf(base: ImageRecipe, flags: Flags): ImageRecipe {
  const { checksum, mirror, os, osVersion, sealed, name, firmware, guestId, hardwareVersion } = flags;
  const signature = signatureOf(flags);
  return {
    ...base,
    ...given({
      checksum,
      mirror,
      os,
      osVersion,
      sealed,
      name,
      // Commander makes it true where the flag is absent, which must not overrule the recipe.
      patchBase: flags.patchBase ? undefined : false,
      firmware,
      guestId,
      hardwareVersion,
      diskGiB: flags.disk,
    }),
    ...(signature && { signature: { ...base.signature, ...signature } }),
    packages: [...(base.packages ?? []), ...(flags.package ?? [])],
    scripts: [...(base.scripts ?? []), ...(flags.script ?? []).map((file) => ({ file }))],
  };
}

function optionsOf({ out, cache, memory, timeout, ...flags }: Flags): BuildImageOptions {
  const { allowUnverified, keepDisk, accelerator, guestProxy, isolateGuest } = flags;
  const renamed = { outputFolder: out, cacheFolder: cache, memoryMiB: memory, timeoutMinutes: timeout };
  return { ...renamed, allowUnverified, keepDisk, accelerator, guestProxy, isolateGuest };
}

function given<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("Give a number, without its unit.");
  return Number(text);
}
