import { Command } from "commander";
import { ExitCode } from "./exit-code";
import { note, stdoutStyle, writeJson } from "./output";
import { addProjectFlags, inspect, type ProjectFlags } from "./project-flags";
import { checkResult } from "./views/check-result";
import { checkSummary, checkText } from "./views/check-text";

interface Flags extends ProjectFlags {
  readonly strict?: boolean;
  readonly all?: boolean;
  readonly json?: boolean;
}

const HELP = `
It runs your app, so your conventions and settings apply. It exits with ${ExitCode.failed} if synthesis would fail.

Examples:
  netbox-vsphere check
  netbox-vsphere check inventory.json --json`;

export function checkCommand(): Command {
  return addProjectFlags(new Command("check").description("List the VMs and all their problems"))
    .option("--strict", "also fail for a VM that is held, or skipped as invalid")
    .option("--all", "list each problem, also where they are so many that they would be grouped")
    .option("--json", "print {ok, vms, problems, warnings}, and with a discovery {differences, unrecorded} too")
    .addHelpText("after", HELP)
    .action(check);
}

async function check(file: string | undefined, flags: Flags): Promise<void> {
  const result = checkResult(await inspect(file, flags), flags);
  if (flags.json) writeJson(result);
  else process.stdout.write(checkText(result, stdoutStyle(), flags));
  for (const warning of result.warnings) note(`Warning: ${warning}`);
  note(checkSummary(result));
  if (!result.ok) process.exitCode = ExitCode.failed;
}
