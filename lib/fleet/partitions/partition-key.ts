import type { VmSpec } from "../../inventory/vm-spec";
import { UserError } from "../../user-error";
import type { Blueprint } from "../blueprint";
import { identifier } from "../identifier";

/**
 * What decides a VM's partition: its cluster (or standalone host) in vCenter, its tenant or site in NetBox, the range
 * of this many ids that its own falls in, or a function of that one VM. Only an id can never change.
 */
export type PartitionKey = "cluster" | "tenant" | "site" | { readonly idRange: number } | ((vm: VmSpec) => string);

/** Users' backends hold these names: never change one. */
export function stackNameOf(fleet: string, by: PartitionKey, blueprint: Blueprint): string {
  return identifier(`${fleet}-${keyOf(by, blueprint) || "none"}`).replace(/^_/, "");
}

function keyOf(by: PartitionKey, { spec, placement }: Blueprint): string | undefined {
  if (typeof by === "function") return by(spec);
  if (by === "cluster") return placement.host ?? placement.cluster;
  if (by === "tenant" || by === "site") return spec[by]?.slug ?? spec[by]?.name ?? spec[by]?.id?.toString();
  if (!by || !Number.isInteger(by.idRange) || by.idRange < 1) {
    const given = JSON.stringify(by);
    throw new UserError(`partitionBy is ${given}. Give "cluster", "tenant", "site", { idRange: 100 } or a function.`);
  }
  const first = spec.id - (spec.id % by.idRange);
  return `${first}-${first + by.idRange - 1}`;
}
