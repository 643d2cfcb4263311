import type { Limit } from "p-limit";
import { addressesOf } from "../guest/addresses";
import { addressesHeld, type Machine } from "./machine";
import type { RecordStore } from "./record-store";
import { resultOf, type GuestResult } from "./result";
import type { ManagedVm, RunningGuest } from "./running-guest";
import { syncGuest, type SyncOptions } from "./sync";

/** All that may hold an address, whether it is being synced or not. */
export interface Site {
  readonly vms: readonly ManagedVm[];
  readonly machines: readonly Machine[];
  readonly records: readonly RecordStore[];
}

/** Syncs guests side by side. One that is to take another's address waits until that has given it up. */
export async function syncAll(
  guests: readonly RunningGuest[],
  site: Site,
  options: SyncOptions & { readonly limit: Limit; readonly onResult: (result: GuestResult) => void },
): Promise<void> {
  const { limit, onResult, write } = options;
  // A preview changes no record, so it notes who would have moved.
  const moved = new Set<Machine>();
  const sync = async (guest: RunningGuest): Promise<void> => {
    const result = await syncGuest(guest, options);
    if (!write && result.outcome === "differs") moved.add(guest.machine);
    onResult(result);
  };

  let waiting = guests;
  while (waiting.length > 0) {
    const holders = holdersIn(site, moved);
    const clashes = new Map(waiting.map((guest) => [guest, clashesOf(guest, holders)]));
    const free = waiting.filter((guest) => clashes.get(guest)?.length === 0);
    if (free.length === 0) {
      for (const [{ vm }, messages] of clashes) onResult(resultOf(vm, "failed", { messages }));
      return;
    }
    await Promise.all(free.map((guest) => limit(() => sync(guest))));
    waiting = waiting.filter((guest) => clashes.get(guest)?.length !== 0);
  }
}

/** By address, the machines that have one which they are not meant to keep. The inventory has compared the others. */
function holdersIn({ vms, machines, records }: Site, moved: ReadonlySet<Machine>): Map<string, Machine> {
  const wanted = new Map(vms.map(({ vm, machine }) => [machine, addressesOf(vm.host)]));
  return new Map(
    machines.flatMap((machine) => {
      const record = records.map((store) => store.of(machine)).find(Boolean);
      const held = moved.has(machine) ? [] : addressesHeld(machine, record);
      return held.filter((address) => !wanted.get(machine)?.includes(address)).map((address) => [address, machine]);
    }),
  );
}

function clashesOf(guest: RunningGuest, holders: ReadonlyMap<string, Machine>): string[] {
  const has = guest.record.addresses;
  return addressesOf(guest.wanted).flatMap((address) => {
    const holder = holders.get(address);
    if (!holder || holder === guest.machine || has.includes(address)) return [];
    return [
      `It is meant to have ${address}, which the guest of ${holder.name} still has. Sync that one first. ` +
        "To swap two addresses, take one guest by way of a third.",
    ];
  });
}
