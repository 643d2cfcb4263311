import { Command } from "commander";
import { parseSnapshot } from "../netbox/snapshot-file";
import type { Effect } from "../review/review-types";
import { UserError } from "../user-error";
import { ExitCode } from "./exit-code";
import { readJson } from "./input-file";
import { addNetboxFlags } from "./netbox-flags";
import { listOf } from "./review-flags";
import { DISRUPTIVE } from "./rollout/approval";
import { addRolloutFlags, type RolloutFlags } from "./rollout/flags";
import { reportStacks, type ReportFlags } from "./rollout/reporting";
import { withRollout } from "./rollout/rollout";
import { applyInRounds } from "./rollout/rounds";

interface Flags extends RolloutFlags, ReportFlags {
  readonly yes?: boolean;
  readonly allow?: readonly Effect[];
  readonly report?: boolean;
}

const HELP = `
With --yes, these effects need --allow, which permits exactly those that it names:
  ${DISRUPTIVE.join(", ")}

Exit codes:
  ${ExitCode.ok} applied, ${ExitCode.failed} failed or declined, ${ExitCode.gate} stopped by an effect, ${ExitCode.interrupted} interrupted

Examples:
  netbox-vsphere apply --pull --report
  netbox-vsphere apply --changed --yes --allow shutdown`;

export function applyCommand(): Command {
  const command = new Command("apply")
    .description("Plan, show the review, ask, and apply exactly that plan")
    .option("--yes", "ask nothing, and apply only if every effect is harmless or allowed")
    .option("--allow <effects>", "with --yes, apply these effects too; may be repeated", listOf(DISRUPTIVE))
    .option("--report", "then tell NetBox what was built: staged VMs become active")
    .option("--macs", "with --report, also record the MAC of each interface that has none")
    .option("--uuid-field <name>", "with --report, also record each VM's UUID in this text custom field");
  return addNetboxFlags(addRolloutFlags(command)).addHelpText("after", HELP).action(apply);
}

async function apply(flags: Flags, command: Command): Promise<void> {
  if ((flags.macs || flags.uuidField) && !flags.report) command.error("error: --macs and --uuid-field need --report");
  if (!flags.yes && !process.stdin.isTTY) {
    throw new UserError("There is no terminal to ask on. Add --yes to apply harmless changes unasked.");
  }
  await withRollout(flags, async (rollout) => {
    // Better to learn of a file that cannot be reported on before the apply than after it.
    if (flags.report) parseSnapshot(readJson(rollout.snapshot), rollout.snapshot);
    const rounds = await applyInRounds(rollout, { ...flags, rebuild: rollout.scope.rebuild });
    // A failed apply may have built some VMs, and one that had nothing to do may follow a report that failed.
    const begun = rounds.flatMap(({ applies }) => applies).filter(({ outcome }) => outcome !== "withheld");
    const stacks = new Set(begun.flatMap(({ planned }) => (planned.plan ? planned.stack : [])));
    const isReported = !flags.report || stacks.size === 0 || (await reportStacks(rollout, [...stacks], flags));
    const failure = rounds.find(({ code }) => code !== ExitCode.ok);
    process.exitCode = failure?.code ?? (isReported ? ExitCode.ok : ExitCode.failed);
  });
}
