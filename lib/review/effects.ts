import type { Effect } from "./review-types";

/** Worst first, each with the words that count it in a summary. */
export const TALLIES: Readonly<Record<Effect, string>> = {
  unguarded: "past the guard",
  destroy: "destroyed",
  replace: "replaced",
  "disk-loss": "losing a disk",
  clash: "with another guest's address or name",
  network: "with a NIC lost or changed",
  shutdown: "shut down",
  "power-on": "powered on",
  move: "moved",
  live: "changed live",
  adopt: "adopted",
  forget: "no longer managed",
  create: "new",
};

export const EFFECTS = Object.keys(TALLIES) as readonly Effect[];

export function worstFirst(a: { readonly effect: Effect }, b: { readonly effect: Effect }): number {
  return EFFECTS.indexOf(a.effect) - EFFECTS.indexOf(b.effect);
}
