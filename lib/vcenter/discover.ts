import { listObjects } from "./client/properties";
import { RestClient } from "./client/rest";
import { withSession, type Session } from "./client/session";
import type { Reference } from "./client/soap";
import type { VcenterConnection } from "./connection";
import {
  DISCOVERY_FORMAT,
  DISCOVERY_VERSION,
  type DiscoveredLibraryItem,
  type DiscoveredVm,
  type Discovery,
} from "./discovery";
import { readAttributes } from "./read/attributes";
import { sitesOf } from "./read/datacenters";
import { readLibraryItems } from "./read/libraries";
import { sortedBy } from "./read/sorted";
import { readStoragePolicies, type StoragePolicies } from "./read/storage-policies";
import { readTags, type Tags } from "./read/tags";
import { readTree } from "./read/tree";
import { readVms, type FoundVm } from "./read/vms";

/** What a vCenter has, and a host on its own lacks. */
interface Services {
  readonly tags?: Tags;
  readonly libraryItems?: readonly DiscoveredLibraryItem[];
  readonly attributes?: readonly string[];
  readonly policies?: StoragePolicies;
}

/**
 * Reads what a vCenter holds, and changes nothing in it.
 * @throws UserError where vCenter cannot be read whole
 */
export function discoverVcenter(connection: VcenterConnection = {}): Promise<Discovery> {
  return withSession(connection, async (session) => {
    const objects = await listObjects(session);
    const vms = objects.filter(({ type }) => type === "VirtualMachine");
    const [{ datacenters, found }, { tags, policies, libraryItems = [], attributes = [] }] = await Promise.all([
      readInventory(session, objects, vms),
      readServices(session, vms),
    ]);
    const complete = (vm: DiscoveredVm): DiscoveredVm => ({
      ...vm,
      storagePolicy: policies?.ofVm.get(vm.id),
      tags: tags?.ofVm.get(vm.id) ?? [],
    });
    const { uuid, version } = session.about;
    return {
      format: DISCOVERY_FORMAT,
      version: DISCOVERY_VERSION,
      vcenter: { server: session.transport.settings.server, uuid, version },
      datacenters,
      vms: found.flatMap(({ kind, vm }) => (kind === "vm" ? complete(vm) : [])),
      templates: found.flatMap(({ kind, vm }) => (kind === "template" ? complete(vm) : [])),
      unreadableVms: found.flatMap(({ kind, vm }) => (kind === "unreadable" ? vm : [])),
      libraryItems,
      tagCategories: tags?.categories ?? [],
      attributes,
      storagePolicies: policies?.names,
    };
  });
}

async function readInventory(
  session: Session,
  objects: readonly Reference[],
  vms: readonly Reference[],
): Promise<Pick<Discovery, "datacenters"> & { found: FoundVm[] }> {
  const tree = await readTree(session, objects);
  const sites = sitesOf(tree);
  return {
    datacenters: [...sites.values()].map(({ datacenter }) => datacenter),
    found: sortedBy(
      await readVms(session, vms, tree, sites),
      ({ vm }) => vm.path,
      ({ vm }) => vm.id,
    ),
  };
}

async function readServices(session: Session, vms: readonly Reference[]): Promise<Services> {
  if (!session.about.isVcenter) return {};
  const rest = RestClient.logIn(session.transport);
  const [tags, libraryItems, attributes, policies] = await Promise.all([
    rest.then((client) => readTags(client, vms)),
    rest.then(readLibraryItems),
    readAttributes(session),
    readStoragePolicies(session, vms),
  ]);
  return { tags, libraryItems, attributes, policies };
}
