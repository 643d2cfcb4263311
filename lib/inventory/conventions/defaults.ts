import type { Route } from "../../../templates/host";
import { isFields, isList, toBoolean, toId, toList, toText } from "../../input/values";
import { UserError } from "../../user-error";
import type { AddressRecord, InterfaceRecord, PrefixRecord, VmRecord } from "../records";
import { isDummyInterface } from "../sync-tools";
import type { Conventions } from "./conventions";
import {
  agreedValue,
  contextGroups,
  customField,
  hasCustomField,
  partSettings,
  type Setting,
  settingsOf,
  vmSettings,
} from "./settings";

/** What is used for each convention that is not given. Call them from your own to fall back on them. */
export const defaultConventions: Required<Conventions> = Object.freeze<Required<Conventions>>({
  name: (vm) => (hasCustomField(vm, "service_id") ? `${customField(vm, "service_id") ?? "XXX"}-${vm.name}` : vm.name),
  os: (vm) => vmSettings(vm).read("server_os", "text", toSlug) ?? vm.platform?.slug ?? vm.platform?.name,

  datacenter: (vm) => placement(vm, "vmware_datacenter"),
  cluster: (vm) => toText(vm.raw.provided_cluster_name) ?? placement(vm, "vmware_cluster") ?? vm.cluster?.name,
  host: (vm) => placement(vm, "vmware_standalone_host"),
  resourcePool: (vm) => placement(vm, "vmware_resource_pool"),
  folder: (vm) => placement(vm, "vmware_folder"),
  datastore: (vm) => placement(vm, "vmware_datastore"),
  datastoreCluster: (vm) => placement(vm, "vmware_datastore_cluster"),
  storagePolicy: (vm) => placement(vm, "vmware_storage_policy"),

  hardware(vm) {
    const settings = vmSettings(vm);
    return {
      coresPerSocket: settings.read("vmware_cores_per_socket", "a whole number", toId),
      cpuHotAdd: settings.read("vmware_cpu_hot_add", "true or false", toBoolean),
      memoryHotAdd: settings.read("vmware_memory_hot_add", "true or false", toBoolean),
      cpuReservationMhz: settings.read("vmware_cpu_reservation", "a whole number of MHz", toId),
      memoryReservationMiB: settings.read("vmware_memory_reservation", "a whole number of MiB", toId),
      tpm: settings.read("vmware_tpm", "true or false", toBoolean),
      clientCdrom: settings.read("vmware_client_cdrom", "true or false", toBoolean),
    };
  },
  antiAffinityKey: (vm) => vmSettings(vm).text("vmware_anti_affinity"),
  guest: (vm) => agreedValue(contextGroups(vm), "guest"),

  ignoreInterface: (nic, vm) =>
    partSettings("interfaces", nic, vm).read("vmware_ignore", "true or false", toBoolean) ??
    (/^lo\d*$/.test(nic.name) || isDummyInterface(nic)),
  network: (nic, vm) =>
    portSetting(nic, vm, "vmware_network") ??
    nic.untaggedVlan?.name ??
    prefixesOf(nic).find(({ vlan }) => vlan?.name)?.vlan?.name,
  switch: (nic, vm) => portSetting(nic, vm, "vmware_switch") ?? placement(vm, "vmware_switch"),
  gateway(nic, vm) {
    const settings = partSettings("interfaces", nic, vm);
    return (["gateway", "gateway6"] as const).flatMap((key) => settings.read(key, "an address", toTexts) ?? []);
  },
  subnetGateway: (address) => prefixSetting(address.prefixes, "gateway") ?? taggedGateway(address),
  routes: (nic, vm) =>
    partSettings("interfaces", nic, vm).read("routes", 'a map such as {"203.0.113.0/24": "192.0.2.1"}', toRoutes),

  diskDatastore: (disk, vm) => partSettings("disks", disk, vm).text("vmware_datastore"),
  diskStoragePolicy: (disk, vm) => partSettings("disks", disk, vm).text("vmware_storage_policy"),
  diskMount: (disk, vm) => partSettings("disks", disk, vm).text("guest_mount"),
});

function placement(vm: VmRecord, key: Setting): string | undefined {
  return vmSettings(vm).text(key) ?? (vm.clusterRecord && settingsOf(vm.clusterRecord).text(key));
}

function portSetting(nic: InterfaceRecord, vm: VmRecord, key: "vmware_network" | "vmware_switch"): string | undefined {
  const settings = partSettings("interfaces", nic, vm);
  return settings.text(`${key}_name`) ?? settings.text(key) ?? prefixSetting(prefixesOf(nic), key);
}

/** An address that is on its way out says nothing of where the NIC belongs. */
function prefixesOf({ addresses }: InterfaceRecord): PrefixRecord[] {
  return addresses.flatMap(({ status, prefixes }) => (status === "deprecated" ? [] : prefixes));
}

function prefixSetting(prefixes: readonly PrefixRecord[], key: Setting): string | undefined {
  return prefixes.map((prefix) => settingsOf(prefix).text(key)).find((value) => value !== undefined);
}

function taggedGateway({ address, taggedGateways }: AddressRecord): string | undefined {
  if (taggedGateways.length <= 1) return taggedGateways[0];
  throw new UserError(`${taggedGateways.join(" and ")} are tagged as the gateway of ${address}. Keep the tag on one.`);
}

/** A reference to a platform gives its slug, as the VM's own platform does. */
function toSlug(value: unknown): string | undefined {
  return toText(isFields(value) ? (value.slug ?? value) : value);
}

export function toTexts(value: unknown): string[] | undefined {
  const texts = toList(value).map(toText);
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

export function toRoutes(value: unknown): Route[] | undefined {
  if (!isList(value) && !isFields(value)) return undefined;
  const pairs = isList(value)
    ? value.map((route) => (isFields(route) ? [route.to, route.via] : []))
    : Object.entries(value);
  const routes = pairs.map(([to, via]) => ({ to: toText(to), via: toText(via) }));
  return routes.every((route): route is Route => route.to !== undefined && route.via !== undefined)
    ? routes
    : undefined;
}
