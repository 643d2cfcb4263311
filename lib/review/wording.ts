import { EFFECTS, TALLIES } from "./effects";
import type { PlanReview } from "./review-types";

// The sentences that text and Markdown share.

const GUEST_PARTS = new Map([
  ["name", "host name"],
  ["network", "network settings"],
  ["settings", "guest settings"],
  ["disks", "data disks"],
]);
const NAMED_GUESTS = 5;

export const ERRORED = "This plan failed. It cannot be applied, and what follows may be incomplete.";
export const STALE = "Guests that no longer match their settings";
export const STALE_ADVICE =
  "No apply changes these. After it, `netbox-vsphere guest sync` shows what it would change in them, and " +
  "`netbox-vsphere guest accept` records a change made by hand.";
export const NOTES = "Notes";
export const HELD = "Held until they are mended";
export const OTHERS = "Other resources";

/** Counts each VM once, under its worst effect. */
export function summary({ vms, unchanged, unplanned = 0, errored, held }: PlanReview): string {
  if (vms.length === 0 && errored) return "No change to a VM was planned before it failed.";
  const tallies = EFFECTS.flatMap((effect) => {
    const { length } = vms.filter((vm) => vm.effect === effect);
    return length > 0 ? `${length} ${TALLIES[effect]}` : [];
  });
  const changes = vms.length === 0 ? "No VM changes" : `${count(vms.length)}: ${tallies.join(", ")}`;
  return [
    `${changes}.`,
    ...(unchanged > 0 ? [`${count(unchanged)} left alone.`] : []),
    ...(held ? [`${count(held.length)} held.`] : []),
    ...(unplanned > 0 ? [`${count(unplanned)} not planned: drift there was not looked for.`] : []),
  ].join(" ");
}

/** One line for each thing that differs, however many guests there are. `quote` sets off a name. */
export function staleLines({ stale }: PlanReview, quote: (name: string) => string): string[] {
  const parts = new Set(stale.flatMap(({ differences }) => differences));
  return [...parts].map((part) => {
    const guests = stale.filter(({ differences }) => differences.includes(part));
    return `${GUEST_PARTS.get(part) ?? part}: ${someNames(guests, quote)}`;
  });
}

/** One line for each thing to note, however many VMs it holds for. `quote` sets off a name. */
export function noteLines({ notes = [] }: PlanReview, quote: (name: string) => string): string[] {
  return [...new Set(notes.map(({ message }) => message))].map((message) => {
    const vms = notes.filter((note) => note.message === message);
    return `${someNames(vms, quote)}: ${message}`;
  });
}

function someNames(vms: readonly { readonly name: string }[], quote: (name: string) => string): string {
  const names = vms.slice(0, NAMED_GUESTS).map(({ name }) => quote(name));
  return names.join(", ") + (vms.length > names.length ? ` and ${vms.length - names.length} more` : "");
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

/** `quote` sets off users' text. */
export function heldLines({ held = [] }: PlanReview, quote: (text: string) => string): string[] {
  return held.map(
    ({ name, exists, reasons }) =>
      `${quote(name)} ${exists ? "stays as it is" : "is not built"}: ${quote(reasons.join(" "))}`,
  );
}
