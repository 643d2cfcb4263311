import { Command } from "commander";
import pLimit from "p-limit";
import { guestStatus } from "../../sync/status";
import { addSshFlags, atLeast, loginsFrom, type SshFlags } from "./flags";
import { Results } from "./results";
import { loadSite } from "./site";

interface Flags extends SshFlags {
  readonly wait?: boolean;
  readonly timeout: number;
}

const HELP = `
It exits with 1 unless every guest that it can ask is ok.

Examples:
  netbox-vsphere guest status
  netbox-vsphere guest status web7 --wait --accept-new`;

export function statusCommand(): Command {
  return addSshFlags(new Command("status").description("Show how each guest's bootstrap went"))
    .option("--wait", "ask again until each guest is ready or has failed")
    .option("--timeout <minutes>", "how long --wait waits", atLeast(1), 20)
    .addHelpText("after", HELP)
    .action(status);
}

async function status(named: string[], flags: Flags): Promise<void> {
  const { chosen } = await loadSite(named, flags);
  const results = new Results(flags.json === true, named.length > 0);
  const deadline = flags.wait ? Date.now() + flags.timeout * 60_000 : 0;
  const options = { logins: loginsFrom(flags), limit: pLimit(flags.jobs), deadline };
  await Promise.all(results.guestsAmong(chosen).map(async (guest) => results.add(await guestStatus(guest, options))));
  results.end();
}
