import { Command, Option } from "commander";
import { quote } from "../../../templates/shell";
import { buildInstallerIso, renderInstallerConfig } from "../../image/media/installer-iso";
import { installerSchema } from "../../image/media/installer-schema";
import { loadRecipe } from "../../image/recipe-file";
import { runJob } from "./job";
import { addVerificationFlags, signatureOf, type VerificationFlags } from "./verification-flags";

interface Flags extends VerificationFlags {
  readonly recipe?: string;
  readonly mirror?: string;
  readonly out: string;
  readonly print?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  netbox-vsphere image iso freebsd-14.5 --recipe installer.yaml
  netbox-vsphere image iso ./FreeBSD-14.5-RELEASE-amd64-dvd1.iso --checksum CHECKSUM.SHA256
  netbox-vsphere image iso --recipe installer.yaml --print`;

export function isoCommand(): Command {
  const command = new Command("iso")
    .description("Remaster a FreeBSD ISO into one that installs unattended")
    .argument("[source]", "a release, such as freebsd-14.5 or freebsd-14.5-dvd1, or the URL or path of an ISO")
    .option("--recipe <file>", "in YAML, JSON, JavaScript or TypeScript (default: ZFS on the only disk)")
    .optionsGroup("Source:");
  return addVerificationFlags(command)
    .option("--mirror <url>", "a mirror of download.freebsd.org")
    .optionsGroup("Output:")
    .option("--out <file>", "the ISO to write", "images/installer.iso")
    .addOption(new Option("--print", "print the installerconfig, and write no ISO").conflicts(["json", "out"]))
    .option("--json", "print the ISO's path and digest, not only its path")
    .addHelpText("after", EXAMPLES)
    .action(async (source: string | undefined, flags: Flags) => {
      const recipe = flags.recipe === undefined ? {} : await loadRecipe(flags.recipe, installerSchema);
      if (flags.print) return void process.stdout.write(renderInstallerConfig(recipe));
      if (source === undefined) return command.error("error: name a source, such as freebsd-14.5, or give --print");
      const { checksum, mirror, allowUnverified, cache: cacheFolder, out: output } = flags;
      const options = { source, checksum, signature: signatureOf(flags), mirror, allowUnverified, cacheFolder, output };
      await runJob(async (job) => {
        const iso = await buildInstallerIso(recipe, { ...options, ...job });
        job.progress.step(
          `To make a template of it:\n  netbox-vsphere image build ${quote(iso.path)} --os freebsd --checksum ${iso.digest}`,
        );
        process.stdout.write(`${flags.json ? JSON.stringify(iso, undefined, 2) : iso.path}\n`);
      });
    });
}
