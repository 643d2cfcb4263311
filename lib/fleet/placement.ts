import type { Placement, VmSpec } from "../inventory/vm-spec";
import { segmentsOf } from "../vsphere-name";
import type { FleetSettings } from "./settings";
import type { TextChecks } from "./text-checks";

/** Each pair names one thing in two ways, so a layer that gives either replaces both. */
const ALTERNATIVES = [
  ["cluster", "host"],
  ["datastore", "datastoreCluster"],
] as const;

/** `perVm` wins over NetBox, and NetBox over the fleet's props. */
export function settledPlacement(spec: VmSpec, { datacenter, placement }: FleetSettings, own?: Placement): Placement {
  // A device alone has never moved a VM out of the fleet's cluster, and an upgrade must not.
  const yields = spec.isPlacedByDevice && (placement?.cluster ?? placement?.host);
  const said = yields ? { ...spec.placement, cluster: undefined, host: undefined } : spec.placement;
  return mergePlacement({ datacenter }, placement, said, own);
}

/** Later layers win. */
export function mergePlacement(...layers: readonly (Placement | undefined)[]): Placement {
  let merged: Placement = {};
  for (const layer of layers.map(definedOf)) {
    for (const [first, second] of ALTERNATIVES) {
      if (layer[first] ?? layer[second]) merged = { ...merged, [first]: undefined, [second]: undefined };
    }
    merged = { ...merged, ...layer };
  }
  return definedOf({ ...merged, folder: segmentsOf(merged.folder ?? "").join("/") || undefined });
}

/** Without the keys that would hide an earlier layer's value. */
export function definedOf<T extends object>(layer: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(layer ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}

export function placementProblems({ folder, ...names }: Placement, text: TextChecks): string[] {
  const problems = [...text.fields(Object.entries(names)), ...text.folder(folder)];
  if (!names.datacenter) problems.push("no datacenter. Give the fleet's `datacenter`.");
  if (!names.cluster && !names.host) {
    problems.push("no cluster. Assign the VM to one in NetBox, or give the fleet's `placement.cluster`.");
  }
  if (!names.datastore && !names.datastoreCluster) {
    problems.push(
      "no datastore. Set vmware_datastore in the config context, or give the fleet's `placement.datastore`.",
    );
  }
  return problems;
}
