import { spawnSync } from "node:child_process";
import { relative } from "node:path";
import { Command } from "commander";
import { removeStaleOutput } from "../tofu/stale-output";
import { UserError } from "../user-error";
import { outputFolderOf, requireProject, synthesizeProject } from "./app/project";
import { ExitCode } from "./exit-code";
import { note, stdoutStyle } from "./output";
import { checkResult } from "./views/check-result";
import { checkSummary, checkText } from "./views/check-text";

interface Flags {
  readonly project?: string;
  readonly after?: string;
  readonly all?: boolean;
}

const HELP = `
It is what \`npm run synth\` runs in a new project. Problems are shown as \`check\` shows them.
A failure leaves no stack to plan.

Examples:
  netbox-vsphere synth --after tsc`;

export function synthCommand(): Command {
  return new Command("synth")
    .description("Run your app, and write its stacks for OpenTofu")
    .option("--project <dir>", "the folder with cdktf.json (default: the nearest, from here up)")
    .option("--after <command>", "run this first, such as tsc, and fail if it does")
    .option("--all", "list each problem, also where they are so many that they would be grouped")
    .addHelpText("after", HELP)
    .action(synth);
}

async function synth(flags: Flags): Promise<void> {
  const project = requireProject(flags.project);
  if (flags.after && spawnSync(flags.after, { cwd: project, shell: true, stdio: "inherit" }).status !== 0) {
    removeStaleOutput(outputFolderOf(project));
    throw new UserError(`\`${flags.after}\` failed, so there is no stack to plan.`);
  }
  const result = checkResult(await synthesizeProject(project, {}));
  process.stdout.write(checkText({ ...result, vms: [] }, stdoutStyle(), flags));
  for (const warning of result.warnings) note(`Warning: ${warning}`);
  note(checkSummary(result));
  if (result.ok) note(`The stacks are in ${relative("", outputFolderOf(project)) || "."}.`);
  else process.exitCode = ExitCode.failed;
}
