import { shownName } from "../../vsphere-name";
import { readObjects, type ManagedObject, type PropertyPaths } from "../client/properties";
import type { Session } from "../client/session";
import type { Reference } from "../client/soap";
import { READ_ONLY_REMEDY, VcenterError } from "../client/vcenter-error";

/** vCenter refuses a path that only a subtype of its start has, so some values are read whole. */
const PATHS: PropertyPaths = {
  ManagedEntity: ["name", "parent"],
  Datacenter: ["vmFolder"],
  ClusterComputeResource: ["configurationEx"],
  HostSystem: ["config.network.portgroup"],
  VirtualApp: ["parentFolder", "parentVApp"],
  StoragePod: ["podStorageDrsEntry.storageDrsConfig.podConfig.enabled"],
  DistributedVirtualPortgroup: ["config"],
  OpaqueNetwork: ["summary"],
};

export const POOL_TYPES = ["ResourcePool", "VirtualApp"];

/** Reads everything but the VMs. */
export async function readTree(session: Session, objects: readonly Reference[]): Promise<Tree> {
  const others = objects.filter(({ type }) => type !== "VirtualMachine");
  const tree = new Tree(await readObjects(session, others, PATHS, (object) => object));
  if (tree.ofType("Datacenter").length > 0) return tree;
  const { url, settings } = session.transport;
  throw session.transport.error(`The user ${settings.user} sees no datacenter in ${url}. ${READ_ONLY_REMEDY}`);
}

/** The datacenters, and the folders, clusters, pools, datastores and networks in them. */
export class Tree {
  private readonly objects: ReadonlyMap<string, ManagedObject>;

  constructor(objects: readonly ManagedObject[]) {
    const nameless = objects.find(({ properties }) => !properties.has("name"));
    if (nameless) throw new VcenterError(`vCenter failed to give the name of ${nameless.id}. Run this again.`);
    this.objects = new Map(objects.map((object) => [object.id, object]));
  }

  get(id: string | undefined): ManagedObject | undefined {
    return id === undefined ? undefined : this.objects.get(id);
  }

  ofType(...types: readonly string[]): ManagedObject[] {
    return [...this.objects.values()].filter(({ type }) => types.includes(type));
  }

  /** The object that a property refers to, unless the login cannot see it. */
  follow(object: ManagedObject | undefined, property: string): ManagedObject | undefined {
    return this.get(object?.properties.get(property)?.text);
  }

  /** From the top down to the object itself, as the view of hosts and clusters nests them. */
  lineage(object: ManagedObject | undefined): ManagedObject[] {
    return object ? [...this.lineage(this.follow(object, "parent")), object] : [];
  }

  /** The same in the view of VMs and templates, where a vApp is in a folder rather than in a pool. */
  folderLineage(object: ManagedObject | undefined): ManagedObject[] {
    if (!object) return [];
    const parent = this.follow(object, "parentVApp") ?? this.follow(object, "parentFolder");
    return [...this.folderLineage(parent ?? this.follow(object, "parent")), object];
  }

  datacenterOf(object: ManagedObject): ManagedObject | undefined {
    return this.lineage(object).findLast(({ type }) => type === "Datacenter");
  }

  /** Below the root pool. */
  poolPath(pool: ManagedObject): string {
    const pools = this.lineage(pool).filter(({ type }) => POOL_TYPES.includes(type));
    return pathOf(pools.slice(1));
  }
}

export function nameOf({ properties }: ManagedObject): string {
  return shownName(properties.get("name")?.text ?? "");
}

/** The stored names, in which a slash is escaped. */
export function pathOf(objects: readonly ManagedObject[]): string {
  return objects.map(({ properties }) => properties.get("name")?.text).join("/");
}
