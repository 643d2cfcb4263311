import { join } from "node:path";
import type { NewVm } from "../../rig/vcenter-types";
import { scsiAddress } from "../../lib/fleet/disk-slots";
import type { DiscoveredVm, Discovery } from "../../lib/vcenter/discovery";
import { scratchFolders } from "./scratch-folder";
import { SITE_PORT_GROUPS } from "./synced-site";

const STANDALONE = "esx-01.example.org";
const named = (name: string) => ({ name, id: `id of ${name}` });

/** What `discover` would write of a VM that the simulator was asked to make. */
export function discovered(vm: NewVm, more: Partial<DiscoveredVm> = {}): DiscoveredVm {
  const { name, folder = "", cluster = "testcluster12", datastore = "my-datastore" } = vm;
  const { disks = [{ sizeGib: 10 }], nics = [{ network: "my-vmware-network" }] } = vm;
  const digits = Buffer.from(`${name}${folder}`.padEnd(15, "\0")).toString("hex").slice(0, 30);
  return {
    ...named(name),
    path: ["/dc-01/vm", folder, name].filter(Boolean).join("/"),
    datacenter: "dc-01",
    folder,
    ...(cluster === STANDALONE ? { host: cluster } : { cluster, host: `${cluster}-1.example.org` }),
    pool: "",
    uuid: `42${digits}`,
    instanceUuid: `50${digits}`,
    built: false,
    power: vm.poweredOff ? "off" : "on",
    datastore,
    guestId: vm.guestId ?? "freebsd14_64Guest",
    firmware: "bios",
    secureBoot: false,
    cpus: vm.cpus ?? 2,
    coresPerSocket: 1,
    cpuHotAdd: false,
    memoryMiB: vm.memoryMib ?? 2048,
    memoryHotAdd: false,
    controllers: [{ address: "scsi:0", type: "pvscsi", sharing: "noSharing" }],
    disks: disks.map(({ sizeGib, label, unit }, index) => ({
      label: label ?? `Hard disk ${index + 1}`,
      address: scsiAddress(unit ?? index),
      bytes: Math.round(sizeGib * 2 ** 30),
      datastore,
      provisioning: "thin",
    })),
    nics: nics.map(({ network, mac = "" }, index) => ({
      label: `Network adapter ${index + 1}`,
      mac,
      staticMac: more.built ?? false,
      adapterType: "vmxnet3",
      portGroup: network,
      portGroupId: named(network).id,
    })),
    cdroms: [],
    tpm: false,
    snapshots: 0,
    tags: [],
    ...more,
  };
}

/** Call it at the top of a suite. The function that it returns writes a discovery, and gives its path. */
export function discoveryFiles() {
  const folderWith = scratchFolders();
  return (vms: DiscoveredVm[], more: Partial<Discovery> = {}) =>
    join(folderWith({ "discovery.json": { ...EMPTY, vms, ...more } }), "discovery.json");
}

const cluster = (name: string) => ({
  ...named(name),
  standalone: name === STANDALONE,
  drs: true,
  hosts: [named(name === STANDALONE ? name : `${name}-1.example.org`)],
  pools: ["", "production", "production/databases"].map((path) => ({ path, id: path })),
});

const EMPTY: Discovery = {
  format: "netbox-vsphere-discovery",
  version: 1,
  vcenter: { server: "vcenter.example.org", uuid: "1", version: "8.0.3" },
  datacenters: [
    {
      name: "dc-01",
      path: "/dc-01",
      folders: ["Linux"],
      clusters: ["testcluster12", "testcluster13", STANDALONE].map(cluster),
      datastores: ["my-datastore", "fast-datastore"].map(named),
      datastoreClusters: [{ ...named("my-datastore-cluster"), storageDrs: true }],
      portGroups: [
        { ...named("VM Network"), vlan: 0 },
        ...["my-vmware-network", "backend", "shared"].map((name) => ({ ...named(name), switch: "my-vmware-switch" })),
        { ...named("shared"), switch: "other-switch" },
        ...SITE_PORT_GROUPS.map(({ name, vlan }) => ({ ...named(name), vlan, switch: "my-vmware-switch" })),
      ],
    },
  ],
  vms: [],
  templates: [discovered({ name: "freebsd14_template" })],
  unreadableVms: [],
  libraryItems: [{ library: "images", ...named("debian12"), type: "ovf" }],
  tagCategories: [{ name: "NetBox", multiple: true, forVms: true, tags: ["web"] }],
  attributes: ["Owner"],
  storagePolicies: ["Gold"],
};
