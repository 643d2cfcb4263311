import { NetboxError } from "./netbox-error";
import type { VmBundle } from "./vm-bundle";

const MOST_LISTED = 20;

interface Tally {
  readonly of: string;
  readonly counted: number;
  readonly shown: number;
}

/** Where NetBox's own counters disagree with the rows that it gave. */
export function miscounts({ vm, interfaces, addresses, disks }: VmBundle): Tally[] {
  const tally = (of: string, counter: unknown, shown: number): Tally[] =>
    typeof counter === "number" && counter !== shown ? [{ of, counted: counter, shown }] : [];
  return [
    ...tally("interfaces", vm.interface_count, interfaces.length),
    ...tally("disks", vm.virtual_disk_count, disks.length),
    ...interfaces.flatMap(({ id, name, count_ipaddresses }) => {
      const shown = addresses.filter((address) => address.assigned_object_id === id).length;
      return tally(`addresses on ${String(name)}`, count_ipaddresses, shown);
    }),
  ];
}

/** A constrained permission hides rows without a word, and a VM would then be planned without a NIC or a disk. */
export function refuseHiddenRows(bundles: readonly VmBundle[]): void {
  const lines = bundles.flatMap((each) =>
    miscounts(each)
      .filter(({ counted, shown }) => shown < counted)
      .map(({ of, counted, shown }) => `  ${String(each.vm.name)} (VM ${each.vm.id}): ${shown} of ${counted} ${of}`),
  );
  if (lines.length === 0) return;
  const more = lines.length > MOST_LISTED ? [`  and ${lines.length - MOST_LISTED} more`] : [];
  const message = [
    "NetBox shows fewer objects than it counts:",
    ...lines.slice(0, MOST_LISTED),
    ...more,
    "Remove the constraints from the token's view permissions. If it has none, NetBox's counters have drifted:",
    "run `manage.py calculate_cached_counts` on the server, or pass --ignore-counts.",
  ];
  throw new NetboxError(message.join("\n"));
}
