import type { Placement } from "../../inventory/vm-spec";
import type { DiscoveredVm } from "../../vcenter/discovery";
import { definedOf } from "../placement";

/**
 * A placement with what was left open filled in. The discovery may be out of date, so those parts are also ignored on
 * the resource: they move no VM back to where it once was.
 */
export interface FilledPlacement {
  readonly placement: Placement;
  readonly ignored: readonly string[];
}

/** For an adopted VM, no pool means the one that it is in. For any other it means the root pool. */
export function placementAsItRuns(said: Placement, machine: DiscoveredVm, isAdopted: boolean): FilledPlacement {
  const hasCompute = (said.cluster ?? said.host) !== undefined;
  const hasStorage = (said.datastore ?? said.datastoreCluster) !== undefined;
  const compute = machine.cluster === undefined ? { host: machine.host } : { cluster: machine.cluster };
  const isThere = said.host === compute.host && said.cluster === compute.cluster;
  const staysPut = said.resourcePool === undefined && (!hasCompute || (isAdopted && isThere));
  // The provider reads an imported VM's datastore cluster back, and would never settle on the datastore alone.
  const keepsStorage =
    !hasStorage || (isAdopted && machine.datastoreCluster !== undefined && said.datastore === machine.datastore);
  const { datastore, datastoreCluster } = machine;
  return {
    placement: definedOf({
      datacenter: machine.datacenter,
      ...definedOf(said),
      ...(!hasCompute && compute),
      ...(keepsStorage && { datastore: datastoreCluster ? undefined : datastore, datastoreCluster }),
    }),
    ignored: [
      ...(staysPut ? ["resource_pool_id", "host_system_id"] : []),
      ...(keepsStorage ? ["datastore_id", "datastore_cluster_id"] : []),
    ],
  };
}
