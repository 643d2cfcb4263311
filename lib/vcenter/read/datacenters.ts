import type { ManagedObject } from "../client/properties";
import type { DiscoveredCluster, DiscoveredDatacenter } from "../discovery";
import { PortGroups } from "./port-groups";
import { byName, sortedBy } from "./sorted";
import { nameOf, pathOf, POOL_TYPES, type Tree } from "./tree";

/** A datacenter, with the indexes that its VMs are read by. */
export interface Site {
  readonly datacenter: DiscoveredDatacenter;
  readonly portGroups: PortGroups;
}

/** By the datacenter's id, in the order of their paths. */
export function sitesOf(tree: Tree): Map<string, Site> {
  const sites = tree.ofType("Datacenter").map((object) => [object.id, siteOf(tree, object)] as const);
  return new Map(sortedBy(sites, ([, { datacenter }]) => datacenter.path));
}

function siteOf(tree: Tree, object: ManagedObject): Site {
  const own = (...types: string[]): ManagedObject[] =>
    tree.ofType(...types).filter((candidate) => tree.datacenterOf(candidate) === object);
  const portGroups = new PortGroups(tree, object);
  const [hosts, pools] = [own("HostSystem"), own(...POOL_TYPES)];
  const datastores = own("Datastore").map((datastore) => {
    const parent = tree.follow(datastore, "parent");
    return { ...named(datastore), datastoreCluster: parent?.type === "StoragePod" ? nameOf(parent) : undefined };
  });
  const datastoreClusters = own("StoragePod").map((pod) => ({
    ...named(pod),
    storageDrs: pod.properties.get("podStorageDrsEntry.storageDrsConfig.podConfig.enabled")?.text === "true",
  }));
  const datacenter = {
    name: nameOf(object),
    path: `/${pathOf(tree.lineage(object))}`,
    folders: vmFolders(tree, object),
    clusters: byName(own("ClusterComputeResource", "ComputeResource").map((one) => clusterOf(tree, one, hosts, pools))),
    datastores: byName(datastores),
    datastoreClusters: byName(datastoreClusters),
    portGroups: portGroups.all,
  };
  return { datacenter, portGroups };
}

function vmFolders(tree: Tree, datacenter: ManagedObject): string[] {
  const top = tree.follow(datacenter, "vmFolder");
  const paths = tree.ofType("Folder").map((folder) => {
    const lineage = tree.lineage(folder);
    return top && lineage.includes(top) ? pathOf(lineage.slice(lineage.indexOf(top) + 1)) : "";
  });
  return paths.filter(Boolean).sort();
}

function clusterOf(
  tree: Tree,
  cluster: ManagedObject,
  hosts: readonly ManagedObject[],
  pools: readonly ManagedObject[],
): DiscoveredCluster {
  const isIn = (object: ManagedObject): boolean => tree.lineage(object).includes(cluster);
  return {
    ...named(cluster),
    standalone: cluster.type === "ComputeResource",
    drs: cluster.properties.get("configurationEx")?.textAt("drsConfig.enabled") === "true",
    hosts: byName(hosts.filter(isIn).map(named)),
    pools: sortedBy(
      pools.filter(isIn).map((pool) => ({ path: tree.poolPath(pool), id: pool.id })),
      ({ path }) => path,
    ),
  };
}

function named(object: ManagedObject): { name: string; id: string } {
  return { name: nameOf(object), id: object.id };
}
