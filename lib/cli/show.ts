import { Command, InvalidArgumentError, Option } from "commander";
import { findVm, throwIfUnloaded } from "./app/inspection";
import { stdoutStyle, writeJson } from "./output";
import { addProjectFlags, inspect, warnOfProblems, type ProjectFlags } from "./project-flags";
import { partOf, vmDetails } from "./views/vm-details";
import { vmText } from "./views/vm-text";

interface Flags extends ProjectFlags {
  readonly part?: string;
  readonly json?: boolean;
}

const HELP = `
Password hashes and credentials in URLs are hidden. A secret in a file or command of your own is not.

Examples:
  netbox-vsphere show web1.example.org
  netbox-vsphere show 101 inventory.json --part metadata`;

export function showCommand(): Command {
  const command = new Command("show")
    .description("Show one VM as it will be built, with its cloud-init parts")
    .argument("<vm>", "its id in NetBox, or its name in NetBox or vCenter", parseVm);
  return addProjectFlags(command)
    .addOption(new Option("--part <name>", "print only the part with this file name, or metadata").conflicts("json"))
    .option("--json", "print it all as JSON")
    .addHelpText("after", HELP)
    .action(show);
}

async function show(idOrName: string, file: string | undefined, flags: Flags): Promise<void> {
  const inspection = await inspect(file, flags, idOrName);
  const { fleet, vm } = findVm(inspection, idOrName);
  if (flags.part !== undefined) throwIfUnloaded(fleet);
  const details = vmDetails(vm);
  if (flags.part !== undefined) process.stdout.write(partOf(details, flags.part));
  else if (flags.json) writeJson(details);
  else process.stdout.write(vmText(details, stdoutStyle()));
  warnOfProblems(inspection);
}

function parseVm(text: string): string {
  if (/\.(json|ya?ml)$/i.test(text)) throw new InvalidArgumentError("Name the VM first, and then the file.");
  return text;
}
