import type { Discovery } from "../../vcenter/discovery";
import type { Placement } from "../vm-spec";

type Compute = Pick<Placement, "cluster" | "host">;

/** Sync tools record a standalone host as a cluster of its own. */
export function clusterOrHost(name: string, datacenter: string | undefined, discovery?: Discovery): Compute {
  const namesakes = (discovery?.datacenters ?? [])
    .filter((one) => datacenter === undefined || one.name === datacenter)
    .flatMap(({ clusters }) => clusters.filter((cluster) => cluster.name === name));
  return namesakes.length > 0 && namesakes.every(({ standalone }) => standalone) ? { host: name } : { cluster: name };
}

/** Where a VM goes that NetBox has on a device and in no cluster. Within a cluster, DRS picks the host. */
export function computeOfDevice(host: string, discovery?: Discovery): Compute {
  const cluster = discovery?.datacenters
    .flatMap(({ clusters }) => clusters)
    .find(({ standalone, hosts }) => !standalone && hosts.some(({ name }) => name === host));
  return cluster ? { cluster: cluster.name } : { host };
}
