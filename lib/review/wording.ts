import { EFFECTS, TALLIES } from "./effects";
import type { PlanReview, StaleGuest } from "./review-types";

// The sentences that text and Markdown share.

const GUEST_PARTS = new Map([
  ["name", "host name"],
  ["network", "network settings"],
  ["settings", "guest settings"],
]);

export const ERRORED = "This plan failed. It cannot be applied, and what follows may be incomplete.";
export const STALE = "Guests that no longer match their settings";
export const STALE_ADVICE =
  "No apply changes these. Make the change inside the guest, or rebuild the VM, which deletes its disks.";
export const OTHERS = "Other resources";

/** Counts each VM once, under its worst effect. */
export function summary({ vms, unchanged, errored }: PlanReview): string {
  if (vms.length === 0 && errored) return "No change to a VM was planned before it failed.";
  const tallies = EFFECTS.flatMap((effect) => {
    const { length } = vms.filter((vm) => vm.effect === effect);
    return length > 0 ? `${length} ${TALLIES[effect]}` : [];
  });
  const changes = vms.length === 0 ? "No VM changes" : `${count(vms.length)}: ${tallies.join(", ")}`;
  return `${changes}.${unchanged > 0 ? ` ${count(unchanged)} left alone.` : ""}`;
}

export function differencesOf({ differences }: StaleGuest): string {
  return `differs in its ${differences.map((part) => GUEST_PARTS.get(part) ?? part).join(" and ")}`;
}

/** New resources are only counted: a first plan has hundreds. `quote` sets off an address. */
export function otherLines({ otherChanges }: PlanReview, quote: (address: string) => string): string[] {
  const listed = otherChanges.filter(({ actions }) => actions.join() !== "create");
  const created = otherChanges.length - listed.length;
  const lines = listed.map(({ address, actions }) => `${quote(address)}: ${actions.join(", ")}`);
  return created > 0 ? [...lines, `${created} new`] : lines;
}

function count(vms: number): string {
  return vms === 1 ? "1 VM" : `${vms} VMs`;
}
