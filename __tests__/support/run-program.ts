import { Command } from "commander";
import { runProgram } from "../../lib/cli/program";
import { runCommand } from "./run-command";

/** Runs `netbox-vsphere` in this process, and gives what it printed and its exit code. */
export function cli(...args: string[]) {
  return runCommand(new Command().action(() => runProgram(args)));
}
