import { mergeReviews, EMPTY_REVIEW } from "../../review/merge-reviews";
import { reviewParsedPlan } from "../../review/review-plan";
import type { PlanReview } from "../../review/review-types";
import { note } from "../output";
import { Explanation } from "./explanation";
import type { Rollout } from "./rollout";
import type { StackPlan } from "./stack-plan";
import { unplannedGuests } from "./unplanned-guests";

/** What the command does on purpose, and says in its own words. */
const EXPECTED_WARNING = /^(Resource targeting is in effect|Applied changes may be incomplete)/;

/** One review of all the stacks' plans, with OpenTofu's errors translated. Its warnings go to stderr. */
export async function reviewOf(
  rollout: Rollout,
  plans: readonly StackPlan[],
  { toApply = false } = {},
): Promise<PlanReview> {
  const parsed = [...plans.flatMap(({ plan }) => plan ?? []), ...(await unplannedGuests(rollout, plans))];
  const reviews = plans.map(({ stack, plan, errors, warnings, unplanned }): PlanReview => {
    const explanation = new Explanation(rollout, stack, plan);
    const unexpected = warnings.filter(({ summary }) => !EXPECTED_WARNING.test(summary));
    for (const warning of explanation.of(unexpected)) note(`Warning: ${warning}`);

    const others = parsed.filter((other) => other !== plan);
    // What a failed plan would have done must not stand among what a person agrees to.
    const isShown = plan && !(toApply && errors.length > 0);
    const review = isShown ? reviewParsedPlan(plan, others) : EMPTY_REVIEW;
    return {
      ...review,
      errored: errors.length > 0,
      refusals: explanation.of(errors),
      stale: review.stale.map((guest) => {
        const vm = rollout.roster.argumentFor(guest.address);
        return vm === undefined ? guest : { ...guest, rebuildCommand: `npx netbox-vsphere apply --rebuild ${vm}` };
      }),
      ...(unplanned ? { unplanned } : {}),
    };
  });
  return mergeReviews(reviews);
}

/** Names the stacks that could not be planned yet, and what they wait for. Undefined if there are none. */
export function waitingText(plans: readonly StackPlan[]): string | undefined {
  const waiting = plans.filter(({ isWaiting }) => isWaiting).map(({ stack }) => stack);
  if (waiting.length === 0) return undefined;
  const needed = new Set(waiting.flatMap(({ after }) => after));
  return `${waiting.map(({ name }) => name).join(", ")} can be planned only after ${[...needed].join(", ")} is applied.`;
}
