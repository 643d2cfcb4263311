import { Command } from "commander";

export function imageCommand(): Command {
  return new Command("image").description("Build VM templates and FreeBSD media");
}
