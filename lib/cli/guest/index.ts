import { Command } from "commander";
import { acceptCommand } from "./accept";
import { statusCommand } from "./status";
import { syncCommand } from "./sync";

const HELP = `
Examples:
  netbox-vsphere guest status --wait
  netbox-vsphere guest sync --write`;

export function guestCommand(): Command {
  return new Command("guest")
    .description("Look at and change guests that are running")
    .addCommand(statusCommand())
    .addCommand(syncCommand())
    .addCommand(acceptCommand())
    .addHelpText("after", HELP);
}
