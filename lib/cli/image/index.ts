import { Command } from "commander";
import { buildCommand } from "./build";
import { listCommand } from "./list";

export function imageCommand(): Command {
  return new Command("image")
    .description("Build VM templates and FreeBSD media")
    .addCommand(buildCommand())
    .addCommand(listCommand());
}
