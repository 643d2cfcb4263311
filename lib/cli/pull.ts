import { existsSync, statSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
import { compareSnapshots } from "../netbox/changes";
import { formatChanges, removalWarnings } from "../netbox/changes-text";
import type { Filters, PullOptions, PullProgress } from "../netbox/options";
import { pullSnapshot } from "../netbox/pull";
import type { Snapshot } from "../netbox/snapshot";
import { parseSnapshot, snapshotText, writeSnapshot } from "../netbox/snapshot-file";
import { UserError } from "../user-error";
import { readJson } from "./input-file";
import { addNetboxFlags, collect, connectionFrom, type NetboxFlags } from "./netbox-flags";
import { showProgressLine } from "./output";

type FilterLists = Readonly<Record<string, readonly string[]>>;

interface PullFlags extends NetboxFlags {
  readonly output: string;
  readonly filter?: FilterLists;
  readonly allVms?: boolean;
  readonly contextKey?: readonly string[];
  readonly allContext?: boolean;
  readonly context: boolean;
  readonly branch?: string;
  readonly ignoreCounts?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
The snapshot remembers its filters and context keys, so later pulls need no flags.
Config contexts are saved whole, secrets included, unless --context-key or --no-context is given.

Examples:
  export NETBOX_URL=https://netbox.example.org NETBOX_TOKEN=nbt_...
  netbox-vsphere pull --filter cluster=prod --filter tag=managed --context-key vsphere
  netbox-vsphere pull`;

export function pullCommand(): Command {
  const command = new Command("pull")
    .description("Save NetBox's VMs in a snapshot, and say what changed")
    .option("-o, --output <file>", "the snapshot, or - for stdout", "inventory.json")
    .option("--filter <name=value>", "select VMs by a NetBox filter; may be repeated", addFilter)
    .addOption(new Option("--all-vms", "forget the snapshot's filters").conflicts("filter"))
    .option("--context-key <key>", "keep only this key of config contexts; may be repeated", collect)
    .addOption(new Option("--no-context", "keep no config context").conflicts(["contextKey", "allContext"]))
    .addOption(new Option("--all-context", "forget the snapshot's context keys").conflicts("contextKey"))
    .option("--branch <schema id>", "read a branch of the netbox-branching plugin")
    .option("--ignore-counts", "go on where NetBox counts more objects than it shows")
    .option("--force", "replace a file that is not a snapshot of this NetBox")
    .option("--json", "print the changes as JSON");
  return addNetboxFlags(command)
    .addHelpText("after", EXAMPLES)
    .action((flags: PullFlags) => pull(flags, flags.output === "-" ? process.stderr : process.stdout));
}

/** A pull with the snapshot's own selection, for a command whose standard output is taken. */
export function pullInto(output: string, flags: NetboxFlags): Promise<void> {
  return pull({ ...flags, output, context: true, json: false }, process.stderr);
}

async function pull(flags: PullFlags, summaryTo: NodeJS.WriteStream): Promise<void> {
  const toFile = flags.output !== "-";
  const previous = toFile ? previousSnapshot(flags) : undefined;
  const warnings: string[] = [];
  const snapshot = await pullSnapshot({
    ...connectionFrom(flags),
    ...selection(flags, previous),
    branch: flags.branch,
    ignoreCounts: flags.ignoreCounts,
    onProgress: showProgress,
    onWarning: (warning) => warnings.push(warning),
  }).finally(showProgress);

  if (previous && previous.netbox.url !== snapshot.netbox.url && !flags.force) {
    throw new UserError(
      `${flags.output} is from ${previous.netbox.url}, not ${snapshot.netbox.url}. VMs are known by their ids, ` +
        "which mean other VMs in another NetBox. If it is the same NetBox, pass --force.",
    );
  }
  if (toFile) await writeSnapshot(flags.output, snapshot);
  else process.stdout.write(snapshotText(snapshot));

  const changes = compareSnapshots(previous, snapshot);
  const summary = flags.json ? JSON.stringify(changes, undefined, 2) : formatChanges(changes, snapshot);
  summaryTo.write(`${summary}\n`);
  if (!previous && !flags.allContext) warnings.push(...contextWarning(snapshot));
  for (const warning of [...warnings, ...removalWarnings(changes)]) process.stderr.write(`Warning: ${warning}\n`);
}

/** The file may be an inventory kept by hand, which a pull must not replace unasked. */
function previousSnapshot({ output, force }: PullFlags): Snapshot | undefined {
  if (!existsSync(output)) return undefined;
  const file = statSync(output);
  if (!file.isFile()) throw new UserError(`${output} is not a file. Give --output the snapshot's name.`);
  try {
    return file.size === 0 ? undefined : parseSnapshot(readJson(output), output);
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    if (force) return undefined;
    throw new UserError(`${cause.message}\nTo replace it, pass --force; or choose another --output.`, { cause });
  }
}

/** A forgotten flag must neither bring in other people's VMs nor write secrets to the file. */
function selection(flags: PullFlags, previous: Snapshot | undefined): Pick<PullOptions, "filters" | "contextKeys"> {
  const filters: Filters | undefined = flags.allVms ? undefined : (flags.filter ?? previous?.selection?.filters);
  if (!flags.context) return { filters, contextKeys: [] };
  if (flags.allContext) return { filters };
  return { filters, contextKeys: flags.contextKey ?? previous?.selection?.context_keys };
}

function contextWarning({ selection, virtual_machines }: Snapshot): string[] {
  const keys = [...new Set(virtual_machines.flatMap((vm) => Object.keys(vm.config_context ?? {})))].sort();
  if (selection?.context_keys || keys.length === 0) return [];
  return [`Config contexts can hold secrets, and all their keys were saved: ${keys.join(", ")}. See --context-key.`];
}

function addFilter(text: string, earlier: FilterLists = {}): FilterLists {
  const [, name, value] = /^\s*(\w+)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it as in cluster=prod.");
  return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? (earlier[name] ?? []) : []), value] };
}

function showProgress(progress?: PullProgress): void {
  showProgressLine(progress ? `Reading NetBox: ${progress.objects} objects in ${progress.requests} requests` : "");
}
