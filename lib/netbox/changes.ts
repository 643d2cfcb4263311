import { isDeepStrictEqual } from "node:util";
import type { NetboxObject, Snapshot } from "./snapshot";
import { bundle, differences, statusOf, type VmBundle } from "./vm-bundle";

export interface VmEntry {
  readonly id: number;
  readonly name: string;
  readonly status: string;
}

export interface SnapshotChanges {
  readonly added: readonly VmEntry[];
  readonly changed: readonly (VmEntry & { readonly fields: readonly string[] })[];
  /** With the status that they last had. */
  readonly removed: readonly VmEntry[];
  /** What changed that VMs share: any of `netbox`, `selection`, `clusters`, `prefixes` and `gateways`. */
  readonly shared: readonly string[];
}

/** What one pull changed since another. */
export function compareSnapshots(before: Snapshot | undefined, after: Snapshot): SnapshotChanges {
  const old = before ? bundle(before) : new Map<number, VmBundle>();
  const current = bundle(after);
  const only = (these: typeof old, others: typeof old): VmEntry[] =>
    [...these.values()].filter(({ vm }) => !others.has(vm.id)).map(({ vm }) => entryOf(vm));
  const changed = [...current.values()].flatMap((now) => {
    const fields = differences(old.get(now.vm.id) ?? now, now);
    return fields.length > 0 ? [{ ...entryOf(now.vm), fields }] : [];
  });
  const [was, is] = [before && sharedParts(before, old), sharedParts(after, current)];
  const shared = was ? Object.keys(is).filter((part) => !isDeepStrictEqual(was[part], is[part])) : [];
  return { added: only(current, old), changed, removed: only(old, current), shared };
}

function sharedParts(snapshot: Snapshot, bundles: Map<number, VmBundle>): Record<string, unknown> {
  const { netbox, selection, clusters, prefixes, ip_addresses } = snapshot;
  const owned = new Set([...bundles.values()].flatMap(({ addresses }) => addresses));
  return { netbox, selection, clusters, prefixes, gateways: ip_addresses.filter((row) => !owned.has(row)) };
}

export function entryOf(vm: NetboxObject): VmEntry {
  return { id: vm.id, name: String(vm.name), status: statusOf(vm) };
}
