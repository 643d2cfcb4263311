import { Command } from "commander";
import type { VcenterProgress } from "../vcenter/connection";
import { refreshDiscovery } from "../vcenter/refresh";
import { addConnectionFlags, limitsFrom, tlsFrom, type ConnectionFlags } from "./connection-flags";
import { ExitCode } from "./exit-code";
import { note, showProgressLine, writeJson } from "./output";

interface DiscoverFlags extends ConnectionFlags {
  readonly output: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

const EXAMPLES = `
It logs in as OpenTofu does, with VSPHERE_SERVER, VSPHERE_USER, VSPHERE_PASSWORD and VSPHERE_ALLOW_UNVERIFIED_SSL.
The role "Read-only" is enough. The file holds no secret, and is meant to be committed.

Examples:
  netbox-vsphere discover
  VSPHERE_SERVER=vcenter2.example.org netbox-vsphere discover --output discovery-2.json`;

export function discoverCommand(): Command {
  const command = new Command("discover")
    .description("Save what vCenter holds in a file, and say what changed")
    .option("-o, --output <file>", "the discovery", "discovery.json")
    .option("--force", "replace a file that is not a discovery of this vCenter")
    .option("--json", "print the changes as JSON")
    .optionsGroup("Reaching vCenter:");
  return addConnectionFlags(command, "objects in one request (default: 100)")
    .addHelpText("after", EXAMPLES)
    .action(discover);
}

async function discover(flags: DiscoverFlags): Promise<void> {
  const warnings: string[] = [];
  // The first signal leaves time to log out, and a second ends the process.
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const { discovery, changes, summary } = await refreshDiscovery(flags.output, {
      ...tlsFrom(flags),
      ...limitsFrom(flags),
      force: flags.force,
      signal: interruption.signal,
      onProgress: showProgress,
      onWarning: (warning) => warnings.push(warning),
    }).finally(showProgress);
    if (flags.json) writeJson({ vcenter: discovery.vcenter, first: !changes, changes: changes ?? [] });
    else process.stdout.write(`${summary}\n`);
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    note(`Interrupted. ${flags.output} was not changed.`);
    process.exitCode = ExitCode.interrupted;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const warning of warnings) note(`Warning: ${warning}`);
  }
}

function showProgress(progress?: VcenterProgress): void {
  showProgressLine(progress ? `Reading vCenter: ${progress.objects} objects in ${progress.requests} requests` : "");
}
