import { worstFirst } from "./effects";
import type { PlanReview } from "./review-types";

export const EMPTY_REVIEW: PlanReview = {
  errored: false,
  refusals: [],
  vms: [],
  unchanged: 0,
  stale: [],
  otherChanges: [],
};

/** One review of several stacks' plans: lists are joined, counts are added, and one failure fails it. */
export function mergeReviews(reviews: readonly PlanReview[]): PlanReview {
  const merged: Record<string, unknown> = { ...EMPTY_REVIEW };
  for (const [key, value] of reviews.flatMap((review) => Object.entries(review) as [string, unknown][])) {
    const earlier = merged[key];
    if (Array.isArray(earlier)) merged[key] = earlier.concat(value ?? []);
    else if (typeof earlier === "number") merged[key] = earlier + Number(value ?? 0);
    else merged[key] = earlier || value;
  }
  const review = merged as unknown as PlanReview;
  return { ...review, vms: review.vms.toSorted(worstFirst) };
}
