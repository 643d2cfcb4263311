import { guestAddresses, type GuestAddresses } from "./guest-addresses";
import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

const list = new Intl.ListFormat("en-GB");
const guestsByPlan = new WeakMap<Plan, GuestAddresses[]>();

/**
 * Finds the VMs of a plan that are given an address which another guest has. The inventory cannot: it knows what
 * each VM should have, and no apply changes what a guest was built with.
 */
export function addressClashes(plan: Plan, otherPlans: Iterable<Plan>): Map<ResourceChange, Finding[]> {
  const own = guestsOf(plan);
  const wanted = new Set(own.flatMap(({ wants = [] }) => wants));
  const holders = new Map<string, GuestAddresses[]>();
  const note = (guest: GuestAddresses): void => {
    for (const address of guest.has) {
      if (wanted.has(address)) holders.set(address, [...(holders.get(address) ?? []), guest]);
    }
  };
  own.forEach(note);
  const known = new Set(own.map(({ uuid }) => uuid));
  for (const other of otherPlans) for (const guest of guestsOf(other)) if (!known.has(guest.uuid)) note(guest);

  return new Map(own.flatMap((vm) => (vm.resource ? [[vm.resource, clashesOf(vm, holders)]] : [])));
}

/** Each of a fleet's many plans is compared with all the others, and is read once. */
function guestsOf(plan: Plan): GuestAddresses[] {
  const guests = guestsByPlan.get(plan) ?? guestAddresses(plan);
  guestsByPlan.set(plan, guests);
  return guests;
}

function clashesOf(vm: GuestAddresses, holders: ReadonlyMap<string, readonly GuestAddresses[]>): Finding[] {
  const contested = new Map<GuestAddresses, string[]>();
  for (const address of vm.wants ?? []) {
    for (const holder of holders.get(address) ?? []) {
      if (holder === vm || mayShare(vm, holder, address)) continue;
      contested.set(holder, [...(contested.get(holder) ?? []), address]);
    }
  }
  return [...contested].map(([holder, addresses]) => ({ effect: "clash", message: describe(vm, holder, addresses) }));
}

/** Two guests may have one address in different VRFs, which a plan does not show. */
function mayShare(vm: GuestAddresses, holder: GuestAddresses, address: string): boolean {
  // The inventory has compared their VRFs.
  if (holder.wants?.includes(address)) return true;
  const meet = vm.networks.some((network) => network === undefined || holder.networks.includes(network));
  return !meet && (holder.wants === undefined || (!vm.isBuilt && vm.has.includes(address)));
}

function describe(vm: GuestAddresses, holder: GuestAddresses, addresses: readonly string[]): string {
  const isShared = !vm.isBuilt && addresses.every((address) => vm.has.includes(address));
  const subject = `${vm.isBuilt ? "is built with" : isShared ? "has" : "is meant to have"} ${list.format(addresses)}`;
  if (holder.isDestroyed) {
    const remedy = vm.isBuilt
      ? ". Nothing makes the one wait for the other, so destroy that VM in an earlier apply"
      : "";
    return `${subject}, which ${holder.name} has until it is destroyed${remedy}`;
  }
  return (
    `${subject}, which the guest of ${holder.name} ${isShared ? "has too" : "still has"}. Choose another address, or ` +
    "renumber that guest first: `netbox-vsphere guest sync` does it, and `guest accept` records a change made by hand"
  );
}
