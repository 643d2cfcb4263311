import { GUARD_NAME } from "../stack-names";
import { Diff } from "./diff";
import type { Plan } from "./plan-schema";

/** What a plan has learnt from vCenter, beyond the state of each VM. */
export interface VcenterFacts {
  /** What changed outside OpenTofu since the last apply, by address. */
  readonly drift: ReadonlyMap<string, Diff>;
  /** Whether it has a TPM, for each VM that a data source has read, by UUID. The resource never says. */
  readonly tpms: ReadonlyMap<unknown, boolean>;
  /** The slots that earlier applies have filled, such as `vm-7/slot-1`. */
  readonly filledSlots: ReadonlySet<string>;
}

export function vcenterFacts({ resource_drift, prior_state }: Plan): VcenterFacts {
  const lookups = prior_state.filter(({ mode, type }) => mode === "data" && type === "vsphere_virtual_machine");
  const keys = prior_state.filter(({ name }) => name === GUARD_NAME).map(({ index }) => String(index));
  return {
    filledSlots: new Set(keys.map((key) => key.replace(/\/disk-\d+/, ""))),
    drift: new Map(resource_drift.map((resource) => [resource.address, Diff.of(resource)])),
    tpms: new Map(lookups.map(({ values }) => [values.id, values.vtpm === true])),
  };
}

/** Undefined where the plan cannot tell. */
export function hasTpm({ before }: Diff, { tpms }: VcenterFacts): boolean | undefined {
  return tpms.get(before.at("uuid").value);
}
