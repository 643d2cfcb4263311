import { EFFECTS, worstFirst } from "./effects";
import type { Effect, PlanReview } from "./review-types";

/** An effect stands for itself and all that are worse. `stale` stands for guests that no longer match. */
export type FailOn = Effect | "stale";

export const FAIL_ON: readonly FailOn[] = [...EFFECTS, "stale"];

/** The names of the VMs that stop a plan at this gate. One that went round the guard stops it at every gate. */
export function vmsFailing(review: PlanReview, failOn: readonly FailOn[]): string[] {
  const failing = failOn.flatMap((level) => [
    ...review.vms.filter((vm) => worstFirst(vm, { effect: level === "stale" ? "unguarded" : level }) <= 0),
    ...(level === "stale" ? review.stale : []),
  ]);
  return [...new Map(failing.map(({ address, name }) => [address, name])).values()];
}
