import { Command } from "commander";
import { note } from "./output";
import { createProject, type CreateProjectOptions } from "./scaffold/create-project";

const HELP = `
It overwrites nothing. Without --package, the project gets a copy of this library in vendor/: commit it.

Examples:
  netbox-vsphere init my-fleet
  netbox-vsphere init . --package git+https://git.example.org/ops/cdktf-netbox-vsphere.git`;

const NEXT = `  npm install

Then follow one of the guides in node_modules/cdktf-netbox-vsphere/docs:
  first-vm.md    builds a VM, from a file or from NetBox
  take-over.md   takes over the VMs that already run`;

export function initCommand(): Command {
  return new Command("init")
    .description("Write a small project that works as it is")
    .argument("<dir>", "its folder, which is made if need be")
    .option("--package <spec>", "where npm is to get this library: a git URL, a tarball or a version")
    .addHelpText("after", HELP)
    .action(init);
}

async function init(folder: string, flags: CreateProjectOptions): Promise<void> {
  const files = await createProject(folder, flags);
  process.stdout.write(files.map((file) => `${file}\n`).join(""));
  note(`\nNext, in ${folder}:\n${NEXT}`);
}
