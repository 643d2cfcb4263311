import { relative } from "node:path";
import { Command } from "commander";
import { outputFolderOf, requireProject, synthesizeProject } from "./app/project";
import { ExitCode } from "./exit-code";
import { note, stdoutStyle } from "./output";
import { checkResult } from "./views/check-result";
import { checkSummary, checkText } from "./views/check-text";

const HELP = `
It is what \`npm run synth\` runs in a new project. Problems are shown as \`check\` shows them.

Examples:
  netbox-vsphere synth`;

export function synthCommand(): Command {
  return new Command("synth")
    .description("Run your app, and write its stacks for OpenTofu")
    .option("--project <dir>", "the folder with cdktf.json (default: the nearest, from here up)")
    .option("--all", "list each problem, also where they are so many that they would be grouped")
    .addHelpText("after", HELP)
    .action(synth);
}

async function synth(flags: { readonly project?: string; readonly all?: boolean }): Promise<void> {
  const project = requireProject(flags.project);
  const result = checkResult(await synthesizeProject(project));
  process.stdout.write(checkText({ ...result, vms: [] }, stdoutStyle(), flags));
  for (const warning of result.warnings) note(`Warning: ${warning}`);
  note(checkSummary(result));
  if (result.ok) note(`The stacks are in ${relative("", outputFolderOf(project)) || "."}.`);
  else process.exitCode = ExitCode.failed;
}
