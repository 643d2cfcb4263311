import { isDeepStrictEqual } from "node:util";
import { Command } from "commander";
import { reportToNetbox } from "../netbox/report/report";
import { formatReport } from "../netbox/report/report-text";
import { parseSnapshot, writeSnapshot } from "../netbox/snapshot-file";
import { UserError } from "../user-error";
import { ExitCode } from "./exit-code";
import { readJson, readJsonFromStdin } from "./input-file";
import { addNetboxFlags, connectionFrom, type NetboxFlags } from "./netbox-flags";

interface ReportFlags extends NetboxFlags {
  readonly snapshot: string;
  readonly write?: boolean;
  readonly macs?: boolean;
  readonly uuidField?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
A VM that was edited in NetBox since the pull is left alone. It is safe to report twice.

Examples:
  tofu -chdir=cdktf.out/stacks/fleet show -json | netbox-vsphere report
  netbox-vsphere report state.json --macs --uuid-field vm_uuid --write`;

export function reportCommand(): Command {
  const command = new Command("report")
    .description("Tell NetBox what was built: staged VMs become active")
    .argument("[state]", "what `tofu show -json` printed after the apply, or - for stdin", "-")
    .option("--snapshot <file>", "the pull that was applied", "inventory.json")
    .option("--write", "make the edits, in NetBox and in the snapshot; without it they are only shown")
    .option("--macs", "also record the MAC of each interface that has none")
    .option("--uuid-field <name>", "also record each VM's UUID in this text custom field")
    .option("--json", "print the result as JSON");
  return addNetboxFlags(command).addHelpText("after", EXAMPLES).action(report);
}

async function report(stateFile: string, flags: ReportFlags): Promise<void> {
  if (stateFile === "-" && process.stdin.isTTY) {
    throw new UserError("No state was given. Pipe in `tofu show -json`, or name a file that holds its output.");
  }
  const { write, macs, uuidField } = flags;
  const pulled = parseSnapshot(readJson(flags.snapshot), flags.snapshot);
  const state = stateFile === "-" ? await readJsonFromStdin() : readJson(stateFile);
  const { vms, snapshot } = await reportToNetbox({
    ...connectionFrom(flags),
    state,
    snapshot: pulled,
    write,
    macs,
    uuidField,
  });

  process.stdout.write(`${flags.json ? JSON.stringify({ vms }, undefined, 2) : formatReport(vms)}\n`);
  if (write && !isDeepStrictEqual(snapshot, pulled)) await writeSnapshot(flags.snapshot, snapshot);
  if (vms.some(({ outcome }) => outcome === "failed")) process.exitCode = ExitCode.failed;
}
