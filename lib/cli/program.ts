import { Command, CommanderError } from "commander";
import { UserError } from "../user-error";
import { ExitCode } from "./exit-code";
import { imageCommand } from "./image";
import { pullCommand } from "./pull";

function program(): Command {
  const root = new Command("netbox-vsphere").description("Build the VMs recorded in NetBox on vSphere.");
  for (const command of [pullCommand(), imageCommand()]) root.addCommand(command);
  return throwingOnExit(root);
}

function throwingOnExit(command: Command): Command {
  command.commands.forEach(throwingOnExit);
  return command.exitOverride().showHelpAfterError("Add --help for the usage.");
}

export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    await program().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? ExitCode.ok : ExitCode.usage;
    } else if (error instanceof UserError) {
      process.stderr.write(`${error.message}\n`);
      process.exitCode = ExitCode.failed;
    } else throw error;
  }
}
