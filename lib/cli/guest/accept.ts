import { Command } from "commander";
import { acceptGuest } from "../../sync/accept";
import { addGuestFlags, type GuestFlags } from "./flags";
import { Results } from "./results";
import { loadSite } from "./site";

interface Flags extends GuestFlags {
  readonly all?: boolean;
}

const HELP = `
It takes your word, and logs in nowhere. Commit guest-records.json afterwards.

Examples:
  netbox-vsphere guest accept web1
  netbox-vsphere guest accept --all`;

export function acceptCommand(): Command {
  const command = new Command("accept").description("Record that guests were brought to today's settings by hand");
  return addGuestFlags(command, "none").option("--all", "every guest").addHelpText("after", HELP).action(accept);
}

async function accept(named: string[], flags: Flags, command: Command): Promise<void> {
  if (named.length > 0 === (flags.all === true)) command.error("error: either name the VMs, or give --all");
  const { chosen, records } = await loadSite(named, flags);
  const accepted = chosen.map(acceptGuest);
  for (const store of records) store.save();
  const results = new Results(flags.json === true, named.length > 0);
  for (const result of accepted) results.add(result);
  results.end();
}
