import { FINGERPRINT_KEY } from "../../stack-names";
import { readObjects, type ManagedObject } from "../client/properties";
import type { Session } from "../client/session";
import type { Reference } from "../client/soap";
import { READ_ONLY_REMEDY, VcenterError } from "../client/vcenter-error";
import type { XmlElement } from "../client/xml";
import type { DiscoveredVm, UnreadableVm, VmLocation } from "../discovery";
import type { Site } from "./datacenters";
import { datastoreIn, devicesOf } from "./devices";
import { nameOf, pathOf, type Tree } from "./tree";

/** One VM as it was found. */
export type FoundVm =
  | { readonly kind: "vm" | "template"; readonly vm: DiscoveredVm }
  | { readonly kind: "unreadable"; readonly vm: UnreadableVm };

// Of `extraConfig`, which holds user data and so secrets, only these keys are asked for.
const FINGERPRINT = `config.extraConfig["${FINGERPRINT_KEY}"]`;
const METADATA = 'config.extraConfig["guestinfo.metadata"]';

const PATHS = `
  name parent parentVApp resourcePool snapshot runtime.host runtime.powerState runtime.connectionState
  summary.config.uuid summary.config.instanceUuid config.uuid config.instanceUuid config.template config.guestId
  config.firmware config.bootOptions.efiSecureBootEnabled config.cpuHotAddEnabled config.memoryHotAddEnabled
  config.hardware config.files.vmPathName config.managedBy config.vAppConfig ${FINGERPRINT} ${METADATA}`
  .trim()
  .split(/\s+/);

const POWER: Readonly<Record<string, DiscoveredVm["power"]>> = { poweredOn: "on", suspended: "suspended" };
/** A disconnected host's VMs are not among them: vCenter remembers their settings, and the provider reads those. */
const LOST = ["orphaned", "inaccessible", "invalid"];

/** Without their tags and storage policies, which other services know. */
export function readVms(
  session: Session,
  vms: readonly Reference[],
  tree: Tree,
  sites: ReadonlyMap<string, Site>,
): Promise<FoundVm[]> {
  // A copy, since each string that the parser cut out of an answer would keep the whole answer in memory.
  return readObjects(session, vms, { VirtualMachine: PATHS }, (vm) => structuredClone(vmOf(vm, tree, sites)));
}

function vmOf(object: ManagedObject, tree: Tree, sites: ReadonlyMap<string, Site>): FoundVm {
  const text = (path: string): string | undefined => object.properties.get(path)?.text;
  const { location, site } = locate(object, tree, sites);
  const uuid = (text("config.uuid") ?? text("summary.config.uuid"))?.toLowerCase();
  const instanceUuid = (text("config.instanceUuid") ?? text("summary.config.instanceUuid"))?.toLowerCase();
  const hardware = object.properties.get("config.hardware");
  const devices = hardware && devicesOf(hardware.all("device"), tree, site.portGroups);
  const state = text("runtime.connectionState") ?? "connected";
  if (!devices || !uuid || object.incomplete || LOST.includes(state)) {
    const why = state === "connected" ? "unreadable" : state;
    return { kind: "unreadable", vm: { ...location, uuid, instanceUuid, state: why } };
  }

  const datastore = datastoreIn(text("config.files.vmPathName"));
  const built = Boolean(object.properties.get(FINGERPRINT)?.textAt("value"));
  const vm: DiscoveredVm = {
    ...location,
    uuid,
    instanceUuid: instanceUuid ?? "",
    built,
    builtFor: built ? recordIn(object.properties.get(METADATA)?.textAt("value")) : undefined,
    managedBy: object.properties.get("config.managedBy")?.textAt("extensionKey") || undefined,
    power: POWER[text("runtime.powerState") ?? ""] ?? "off",
    datastore,
    datastoreCluster: site.datacenter.datastores.find(({ name }) => name === datastore)?.datastoreCluster,
    guestId: text("config.guestId") ?? "",
    firmware: text("config.firmware") ?? "bios",
    secureBoot: text("config.bootOptions.efiSecureBootEnabled") === "true",
    cpus: Number(hardware.textAt("numCPU") ?? 0),
    coresPerSocket: Number(hardware.textAt("numCoresPerSocket") ?? 1),
    cpuHotAdd: text("config.cpuHotAddEnabled") === "true",
    memoryMiB: Number(hardware.textAt("memoryMB") ?? 0),
    memoryHotAdd: text("config.memoryHotAddEnabled") === "true",
    ...devices,
    snapshots: countSnapshots(object.properties.get("snapshot")?.all("rootSnapshotList") ?? []),
    vApp: vAppOf(object.properties.get("config.vAppConfig")),
    tags: [],
  };
  return { kind: text("config.template") === "true" ? "template" : "vm", vm };
}

function locate(vm: ManagedObject, tree: Tree, sites: ReadonlyMap<string, Site>): { location: VmLocation; site: Site } {
  const lineage = tree.folderLineage(vm);
  const top = lineage.findLastIndex(({ type }) => type === "Datacenter");
  const site = sites.get(lineage[top]?.id ?? "");
  if (!site || !vm.properties.has("name")) {
    throw new VcenterError(
      `vCenter does not show the folder of ${nameOf(vm) || vm.id}. If it was just moved, run this again. ` +
        `Otherwise the user cannot see that folder. ${READ_ONLY_REMEDY}`,
    );
  }
  const host = tree.follow(vm, "runtime.host");
  const pool = tree.follow(vm, "resourcePool");
  const cluster = tree.lineage(host ?? pool).find(({ type }) => type === "ClusterComputeResource");
  const location = {
    name: nameOf(vm),
    id: vm.id,
    path: `/${pathOf(lineage)}`,
    datacenter: site.datacenter.name,
    folder: pathOf(lineage.slice(top + 2).filter(({ type }) => type === "Folder")),
    cluster: cluster && nameOf(cluster),
    host: host && nameOf(host),
    pool: pool && tree.poolPath(pool),
    inVApp: pool?.type === "VirtualApp" || undefined,
  };
  return { location, site };
}

/** The id in the instance id that a fleet gives a guest. */
function recordIn(metadata: string | undefined): number | undefined {
  const id = /"instance-id":"netbox-vm-(\d{1,15})"/.exec(Buffer.from(metadata ?? "", "base64").toString())?.[1];
  return id === undefined ? undefined : Number(id);
}

function countSnapshots(snapshots: readonly XmlElement[]): number {
  return snapshots.reduce((count, snapshot) => count + 1 + countSnapshots(snapshot.all("childSnapshotList")), 0);
}

/** The properties' values are left behind, as they hold passwords. */
function vAppOf(config: XmlElement | undefined): DiscoveredVm["vApp"] {
  return (
    config && {
      transports: config.all("ovfEnvironmentTransport").map(({ text }) => text),
      properties: config
        .all("property")
        .map((property) => property.textAt("id") ?? "")
        .sort(),
    }
  );
}
