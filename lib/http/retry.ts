import { setTimeout as sleep } from "node:timers/promises";
import type { Failure } from "./failure";

const FIRST_PAUSE_SECONDS = 0.5;
const LONGEST_BACK_OFF_SECONDS = 30;
const LONGEST_PAUSE_SECONDS = 300;

export interface RetryPolicy {
  readonly retries: number;
  readonly signal: AbortSignal;
  /** Makes the error that ends the attempts. `more` says why there is no other, and is to be added to the message. */
  readonly error: (failure: Failure, more: string) => Error;
}

/** Repeats `attempt` after each passing failure, with pauses that grow. */
export async function withRetries<T extends { readonly body: unknown }>(
  { retries, signal, error }: RetryPolicy,
  attempt: () => Promise<T | Failure>,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    const outcome = await attempt();
    if ("body" in outcome) return outcome;
    if (!outcome.passing) throw error(outcome, "");
    if (failures === retries) throw error(outcome, failures > 0 ? ` Gave up after ${failures + 1} attempts.` : "");
    const asked = outcome.retryAfterSeconds ?? 0;
    if (asked > LONGEST_PAUSE_SECONDS) throw error(outcome, ` It asks to wait ${Math.ceil(asked)} seconds.`);
    const backOff = Math.min(FIRST_PAUSE_SECONDS * 2 ** failures, LONGEST_BACK_OFF_SECONDS);
    await sleep(1000 * Math.max(asked, backOff * (1 + Math.random() / 2)), undefined, { signal });
  }
}
