import { Command, CommanderError } from "commander";
import { ownPackage } from "../own-package";
import { allocateCommand } from "./allocate";
import { applyCommand } from "./apply";
import { changedCommand } from "./changed";
import { checkCommand } from "./check";
import { discoverCommand } from "./discover";
import { userErrorText } from "./error-text";
import { ExitCode } from "./exit-code";
import { graphCommand } from "./graph";
import { guestCommand } from "./guest";
import { imageCommand } from "./image";
import { initCommand } from "./init";
import { newCommand } from "./new";
import { partitionsCommand } from "./partitions";
import { planCommand } from "./plan";
import { prepareCommand } from "./prepare";
import { pullCommand } from "./pull";
import { reportCommand } from "./report";
import { reviewCommand } from "./review";
import { showCommand } from "./show";
import { synthCommand } from "./synth";

/** In the order in which a user meets them. */
const COMMANDS = [
  initCommand,
  prepareCommand,
  newCommand,
  allocateCommand,
  pullCommand,
  discoverCommand,
  checkCommand,
  showCommand,
  graphCommand,
  synthCommand,
  planCommand,
  applyCommand,
  reviewCommand,
  reportCommand,
  guestCommand,
  changedCommand,
  partitionsCommand,
  imageCommand,
];

const HELP = `
Exit codes:
  ${ExitCode.ok}    done
  ${ExitCode.failed}    the input has problems, or the work failed
  ${ExitCode.usage}    the command line is wrong
  ${ExitCode.gate}    stopped by --fail-on, or by an effect that apply was not allowed
  ${ExitCode.interrupted}  interrupted

Examples:
  netbox-vsphere init my-fleet
  netbox-vsphere check --help`;

export function program(): Command {
  const root = new Command("netbox-vsphere")
    .description("Build the VMs recorded in NetBox on vSphere")
    .version(ownPackage().version)
    .enablePositionalOptions()
    .addHelpText("after", HELP);
  for (const command of COMMANDS) root.addCommand(command());
  return throwingOnExit(root);
}

function throwingOnExit(command: Command): Command {
  command.commands.forEach(throwingOnExit);
  return command.exitOverride().showHelpAfterError("Add --help for the usage.");
}

/** Sets the exit code. Only a bug in this library is thrown, to be shown with its stack trace. */
export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    await program().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? ExitCode.ok : ExitCode.usage;
      return;
    }
    const text = userErrorText(error);
    if (text === undefined) throw error;
    process.stderr.write(`${text}\n`);
    process.exitCode = ExitCode.failed;
  }
}
