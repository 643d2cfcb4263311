import { Command } from "commander";
import pLimit from "p-limit";
import { syncAll } from "../../sync/sync-all";
import { note } from "../output";
import { addSshFlags, atLeast, loginsFrom, type SshFlags } from "./flags";
import { Results } from "./results";
import { loadSite } from "./site";

interface Flags extends SshFlags {
  readonly write?: boolean;
  readonly confirmWithin: number;
}

const HELP = `
It changes users and keys, sshd, the host name, the resolver and the network, and grows, formats and mounts disks.
A guest takes all but the disks back unless a new login confirms the change. Apply first, so that new NICs and
disks are there, and commit guest-records.json afterwards.

Examples:
  netbox-vsphere guest sync
  netbox-vsphere guest sync web1 --write`;

export function syncCommand(): Command {
  return addSshFlags(new Command("sync").description("Bring running guests to today's settings, over SSH"))
    .option("--write", "make the changes; without it they are only shown")
    .option("--confirm-within <seconds>", "how long a guest waits for the new login", atLeast(10), 120)
    .addHelpText("after", HELP)
    .action(sync);
}

async function sync(named: string[], flags: Flags): Promise<void> {
  const site = await loadSite(named, flags);
  const results = new Results(flags.json === true, named.length > 0);
  try {
    await syncAll(results.guestsAmong(site.chosen), site, {
      logins: loginsFrom(flags),
      write: flags.write === true,
      confirmSeconds: flags.confirmWithin,
      limit: pLimit(flags.jobs),
      onResult: (result) => results.add(result),
    });
  } finally {
    for (const records of site.records) records.save();
  }
  results.end();
  if (results.has("differs")) note("Nothing was changed. Add --write to make these changes.");
}
