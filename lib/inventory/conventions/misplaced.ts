import { type Fields, isBlank, isFields, show } from "../../input/values";
import type { NetboxRecord, VmRecord } from "../records";
import type { Conventions } from "./conventions";
import { defaultConventions } from "./defaults";
import type { Setting } from "./settings";

const PLACES = {
  vm: "the VM",
  cluster: "its cluster",
  interface: "an interface",
  prefix: "a prefix",
  address: "an address",
  disk: "a disk",
  deep: "a deeper level of the config context",
} as const;

type Place = keyof typeof PLACES;

/** The convention that reads each setting, and where it looks. */
const READERS = new Map<string, readonly [keyof Conventions, ...Place[]]>(
  Object.entries({
    server_os: ["os", "vm"],
    vmware_datacenter: ["datacenter", "vm", "cluster"],
    vmware_cluster: ["cluster", "vm", "cluster"],
    vmware_standalone_host: ["host", "vm", "cluster"],
    vmware_resource_pool: ["resourcePool", "vm", "cluster"],
    vmware_folder: ["folder", "vm", "cluster"],
    vmware_datastore: ["datastore", "vm", "cluster", "disk"],
    vmware_datastore_cluster: ["datastoreCluster", "vm", "cluster"],
    vmware_storage_policy: ["storagePolicy", "vm", "cluster", "disk"],
    vmware_cores_per_socket: ["hardware", "vm"],
    vmware_cpu_hot_add: ["hardware", "vm"],
    vmware_memory_hot_add: ["hardware", "vm"],
    vmware_cpu_reservation: ["hardware", "vm"],
    vmware_memory_reservation: ["hardware", "vm"],
    vmware_tpm: ["hardware", "vm"],
    vmware_client_cdrom: ["hardware", "vm"],
    vmware_anti_affinity: ["antiAffinityKey", "vm"],
    vmware_ignore: ["ignoreInterface", "interface"],
    vmware_network: ["network", "interface", "prefix"],
    vmware_network_name: ["network", "interface"],
    vmware_switch: ["switch", "interface", "prefix", "vm", "cluster"],
    vmware_switch_name: ["switch", "interface"],
    gateway: ["gateway", "interface", "prefix"],
    gateway6: ["gateway", "interface"],
    routes: ["routes", "interface"],
  } as const satisfies Partial<Record<Setting, readonly [keyof Conventions, ...Place[]]>>),
);

/** A warning for each known setting that stands where no default convention looks for it. */
export function misplacedSettings(vm: VmRecord, conventions: Conventions): string[] {
  const warnings: string[] = [];
  const look = (place: Place, fields: Fields): void => {
    for (const key in fields) {
      const reader = READERS.get(key);
      if (!reader || isBlank(fields[key]) || reader.includes(place)) continue;
      const [convention, ...places] = reader;
      // A site's own convention may well read it there, and other tools have words like `gateway` too.
      if (conventions[convention] !== defaultConventions[convention]) continue;
      if (key === "gateway" && conventions.subnetGateway !== defaultConventions.subnetGateway) continue;
      if (place === "deep" && !key.startsWith("vmware_")) continue;
      const homes = places.map((home) => PLACES[home]).join(" or ");
      warnings.push(`${key} is set on ${PLACES[place]}, where it is not read. Set it on ${homes}.`);
    }
  };
  const lookAt = (place: Place, record?: NetboxRecord): void => {
    for (const fields of record ? [record.customFields, record.raw] : []) look(place, fields);
  };
  const lookAtParts = (section: "interfaces" | "disks", byName: Fields): void => {
    const names = Object.keys(byName).filter((name) => hasSettings(byName[name]));
    for (const name of names) look(section === "disks" ? "disk" : "interface", byName[name] as Fields);
    // A context that many VMs share may name parts that only some have.
    if (names.length > 0 && !vm[section].some(({ name }) => Object.hasOwn(byName, name ?? ""))) {
      warnings.push(
        `the config context has settings for ${section} ${names.map(show).join(" and ")}, and the VM has none of ` +
          "that name. If it was renamed, use custom fields, which follow it.",
      );
    }
  };
  const lookAtContext = (fields: Fields, depth: number): void => {
    look(depth < 2 ? "vm" : "deep", fields);
    for (const key in fields) {
      const value = fields[key];
      if (!isFields(value) || key === "guest" || READERS.has(key)) continue;
      if (depth < 2 && (key === "interfaces" || key === "disks")) lookAtParts(key, value);
      else lookAtContext(value, depth + 1);
    }
  };

  lookAt("vm", vm);
  lookAt("cluster", vm.clusterRecord);
  lookAtContext(vm.configContext, 0);
  for (const disk of vm.disks) lookAt("disk", disk);
  for (const nic of vm.interfaces) {
    lookAt("interface", nic);
    for (const address of nic.addresses) {
      lookAt("address", address);
      for (const prefix of address.prefixes) lookAt("prefix", prefix);
    }
  }
  return warnings;
}

function hasSettings(value: unknown): boolean {
  return isFields(value) && Object.keys(value).some((key) => READERS.has(key));
}
