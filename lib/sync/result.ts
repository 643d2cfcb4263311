import type { InspectedVm } from "../fleet/inspection";

/** A later release may add more. */
export type GuestOutcome =
  /** Of `guest status`. */
  | "ok"
  | "running"
  /** Of `guest sync`. `differs` is what a preview says. */
  | "unchanged"
  | "differs"
  | "synced"
  | "undone"
  /** Of `guest accept`. */
  | "accepted"
  /** Of any. */
  | "failed"
  | "unreachable"
  | "skipped";

export interface GuestChange {
  /** Such as `accounts`, `network` or `disks`. */
  readonly topic: string;
  /** For people: its wording may change. */
  readonly text: string;
}

/** What a `guest` command did with one VM. It holds no password hash. */
export interface GuestResult {
  readonly id: number;
  readonly name: string;
  readonly outcome: GuestOutcome;
  readonly messages: readonly string[];
  readonly changes: readonly GuestChange[];
  /** The end of the guest's log, for a step that failed. */
  readonly log: readonly string[];
}

export function resultOf(
  { spec }: InspectedVm,
  outcome: GuestOutcome,
  details: Partial<Pick<GuestResult, "messages" | "changes" | "log">> = {},
): GuestResult {
  return { id: spec.id, name: spec.name, outcome, messages: [], changes: [], log: [], ...details };
}
