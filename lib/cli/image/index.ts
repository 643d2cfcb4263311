import { Command } from "commander";
import { buildCommand } from "./build";
import { isoCommand } from "./iso";
import { listCommand } from "./list";
import { releaseCommand } from "./release";
import { rescueCommand } from "./rescue";

export function imageCommand(): Command {
  return new Command("image")
    .description("Build VM templates and FreeBSD media")
    .addHelpText("after", "\nExample:\n  netbox-vsphere image build freebsd-14.5-zfs")
    .addCommand(buildCommand())
    .addCommand(listCommand())
    .addCommand(isoCommand())
    .addCommand(releaseCommand())
    .addCommand(rescueCommand());
}
