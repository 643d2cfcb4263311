import { Command } from "commander";
import { mergeReviews, EMPTY_REVIEW } from "../review/merge-reviews";
import type { FailOn } from "../review/gate";
import { ExitCode } from "./exit-code";
import { addNetboxFlags } from "./netbox-flags";
import { failOnOption, judgeReview, printReview } from "./review-flags";
import { addRolloutFlags, type RolloutFlags } from "./rollout/flags";
import { planStacks } from "./rollout/planning";
import { withRollout } from "./rollout/rollout";
import { reviewOf, waitingText } from "./rollout/rollout-review";
import { checkAgainstVcenter } from "./rollout/vcenter-checks";

interface Flags extends RolloutFlags {
  readonly failOn?: readonly FailOn[];
}

const HELP = `
It changes nothing in vCenter, and keeps no saved plan.

Exit codes:
  ${ExitCode.ok} reviewed, ${ExitCode.failed} a plan failed, ${ExitCode.gate} stopped by --fail-on

Examples:
  netbox-vsphere plan --pull
  netbox-vsphere plan --changed --format markdown --fail-on power-on`;

export function planCommand(): Command {
  const command = new Command("plan").description("Synthesize, plan, and say what an apply would do to each VM");
  return addNetboxFlags(addRolloutFlags(command).addOption(failOnOption())).addHelpText("after", HELP).action(plan);
}

function plan(flags: Flags): Promise<void> {
  return withRollout(flags, async (rollout) => {
    const plans = await checkAgainstVcenter(rollout, await planStacks(rollout, rollout.stacks, { toApply: false }));
    const waiting = waitingText(plans);
    // A gate cannot vouch for what it has not seen.
    const refusals = waiting ? [`${waiting} \`npx netbox-vsphere apply\` takes them in turn.`] : [];
    const unseen = { ...EMPTY_REVIEW, errored: refusals.length > 0, refusals };
    const review = mergeReviews([await reviewOf(rollout, plans), unseen]);
    printReview(review, flags.format);
    judgeReview(review, flags.failOn);
  });
}
