import type { PlanReview } from "../../review/review-types";
import { TofuFailure } from "../../tofu/events";
import type { Stack } from "../../tofu/stack";
import { ExitCode } from "../exit-code";
import { note } from "../output";
import { printReview } from "../review-flags";
import { applyPlans, withDeletionsLast, type StackApply } from "./applying";
import { isConfirmed, objectionsTo, type Consent } from "./approval";
import { Explanation } from "./explanation";
import { planStacks } from "./planning";
import type { Rollout } from "./rollout";
import { reviewOf, waitingText } from "./rollout-review";
import type { StackPlan } from "./stack-plan";
import { checkAgainstVcenter, checkResults } from "./vcenter-checks";

/** How one review, and the applies that followed it, went. */
export interface RoundResult {
  readonly code: number;
  readonly applies: readonly StackApply[];
  /** The stacks that can be planned now that those which they need are applied. */
  readonly waiting: readonly Stack[];
  /** The stacks whose deletions were put off. */
  readonly unfinished: readonly Stack[];
}

/** Plans, reviews and applies. Mostly once; again for stacks that had to wait, and last for deletions that had to. */
export async function applyInRounds(rollout: Rollout, consent: Consent): Promise<RoundResult[]> {
  const rounds: RoundResult[] = [];
  for (let stacks = rollout.stacks; stacks.length > 0; stacks = rounds.at(-1)?.waiting ?? []) {
    rounds.push(await applyRound(rollout, stacks, consent));
  }
  const unfinished = rounds.flatMap((round) => round.unfinished);
  if (unfinished.length > 0 && rounds.every(({ code }) => code === ExitCode.ok)) {
    rounds.push(await applyRound(rollout, unfinished, consent));
  }
  return rounds;
}

async function applyRound(rollout: Rollout, stacks: readonly Stack[], consent: Consent): Promise<RoundResult> {
  const round = await withDeletionsLast(rollout, await planStacks(rollout, stacks, { toApply: true }));
  const plans = await checkAgainstVcenter(rollout, round.plans);
  const review = await reviewOf(rollout, plans, { toApply: true });
  printReview(review, rollout.flags.format);
  const waitingNote = waitingText(plans);
  if (waitingNote) note(`${waitingNote} Another review follows.`);

  const refusal = await refusalOf(rollout, plans, review, consent);
  if (refusal !== undefined) {
    note("Nothing in this review was applied.");
    return { code: refusal, applies: [], waiting: [], unfinished: [] };
  }

  const applies = await checkResults(rollout, await applyPlans(rollout, plans, review));
  const errors = applies.flatMap((apply) => apply.errors);
  for (const error of errors) note(`Error: ${error}`);
  rollout.tofu.interrupted.throwIfAborted();

  const done = applies.filter(({ outcome }) => outcome === "applied").map(({ planned }) => planned);
  const changed = done.filter(({ file }) => file);
  for (const { recordApply } of changed) await recordApply?.().catch(ignoreUnreadableState);
  const isOk = errors.length === 0 && !review.errored;
  if (changed.length > 0) note(`Applied ${changed.map(({ stack }) => stack.name).join(", ")}.`);
  else if (isOk) note("There is nothing to apply.");

  const isBlocked = ({ after }: Stack): boolean =>
    plans.some((other) => after.includes(other.stack.name) && !other.isWaiting && !done.includes(other));
  return {
    code: isOk ? ExitCode.ok : ExitCode.failed,
    applies,
    waiting: plans.filter(({ isWaiting, stack }) => isWaiting && !isBlocked(stack)).map(({ stack }) => stack),
    unfinished: round.unfinished.map(({ stack }) => stack),
  };
}

/** The exit code, if none of these plans may be applied. */
async function refusalOf(
  rollout: Rollout,
  plans: readonly StackPlan[],
  review: PlanReview,
  consent: Consent,
): Promise<number | undefined> {
  const ready = plans.filter(({ file }) => file);
  if (ready.length === 0) return review.errored ? ExitCode.failed : undefined;

  const objections = objectionsTo(review, consent, rollout.roster);
  for (const objection of objections) note(objection);
  if (objections.length > 0) return ExitCode.gate;

  if (review.errored) note(`Of these stacks, only ${ready.map(({ stack }) => stack.name).join(", ")} can be applied.`);
  if (consent.yes) return undefined;
  if (!(await isConfirmed(rollout.tofu))) return ExitCode.failed;

  // A person may take a while to answer, and meanwhile a backup may take a snapshot.
  const again = await checkAgainstVcenter(rollout, ready);
  const errors = again.flatMap(({ stack, plan, errors }) => new Explanation(rollout, stack, plan).of(errors));
  for (const error of errors) note(`Error: ${error}`);
  return errors.length > 0 ? ExitCode.failed : undefined;
}

/** The apply has succeeded all the same. The next `--changed` merely plans more. */
function ignoreUnreadableState(error: unknown): void {
  if (!(error instanceof TofuFailure)) throw error;
}
