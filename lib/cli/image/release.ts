import { dirname } from "node:path";
import { Command } from "commander";
import { writeReleaseKit } from "../../image/media/release-kit";
import { releaseSchema } from "../../image/media/release-schema";
import { loadRecipe } from "../../image/recipe-file";

interface Flags {
  readonly recipe: string;
  readonly out: string;
}

const EXAMPLE = `
Example:
  echo "commit: $(git -C src rev-parse HEAD)" > release.yaml
  netbox-vsphere image release --recipe release.yaml
  scp -r images/release root@builder: && ssh root@builder sh release/build.sh`;

export function releaseCommand(): Command {
  return new Command("release")
    .description("Write the files with which release(7), on a FreeBSD host, builds a disk for vSphere from source")
    .requiredOption("--recipe <file>", "in YAML, JSON, JavaScript or TypeScript")
    .option("--out <folder>", "a new or empty folder", "images/release")
    .addHelpText("after", EXAMPLE)
    .action(async ({ recipe, out }: Flags) => {
      await writeReleaseKit(await loadRecipe(recipe, releaseSchema), { output: out, baseFolder: dirname(recipe) });
      process.stderr.write("Copy this folder to a FreeBSD host, and run its build.sh there as root:\n");
      process.stdout.write(`${out}\n`);
    });
}
