import { z } from "zod";
import { DISCOVERY_FORMAT, DISCOVERY_VERSION, type Discovery } from "./discovery";

const text = z.string();
const flag = z.boolean();
const count = z.int().nonnegative();
const texts = z.array(text);
const named = { name: text, id: text };

const location = {
  ...named,
  path: text.startsWith("/"),
  datacenter: text,
  folder: text,
  cluster: text.optional(),
  host: text.optional(),
  pool: text.optional(),
  inVApp: flag.optional(),
};

const disk = z.object({
  label: text,
  address: text.regex(/^(scsi|sata|ide|nvme):\d+:\d+$/),
  bytes: count,
  datastore: text,
  provisioning: z.enum(["thin", "lazy", "eager"]),
  raw: flag.optional(),
  delta: flag.optional(),
  multiWriter: flag.optional(),
});

const nic = z.object({
  label: text,
  mac: text,
  staticMac: flag,
  adapterType: text,
  portGroup: text.optional(),
  portGroupId: text.optional(),
  switch: text.optional(),
});

const vm = z.object({
  ...location,
  uuid: text,
  instanceUuid: text,
  built: flag,
  builtFor: count.optional(),
  managedBy: text.optional(),
  power: z.enum(["on", "off", "suspended"]),
  datastore: text,
  datastoreCluster: text.optional(),
  storagePolicy: text.optional(),
  guestId: text,
  firmware: text,
  secureBoot: flag,
  cpus: count,
  coresPerSocket: count,
  cpuHotAdd: flag,
  memoryMiB: count,
  memoryHotAdd: flag,
  controllers: z.array(z.object({ address: text, type: text.optional(), sharing: text.optional() })),
  disks: z.array(disk),
  nics: z.array(nic),
  cdroms: z.array(z.enum(["client", "iso", "host"])),
  tpm: flag,
  snapshots: count,
  vApp: z.object({ transports: texts, properties: texts }).optional(),
  tags: z.array(z.object({ category: text, name: text })),
});

const cluster = z.object({
  ...named,
  standalone: flag,
  drs: flag,
  hosts: z.array(z.object(named)),
  pools: z.array(z.object({ path: text, id: text })),
});

const datacenter = z.object({
  name: text,
  path: text,
  folders: texts,
  clusters: z.array(cluster),
  datastores: z.array(z.object({ ...named, datastoreCluster: text.optional() })),
  datastoreClusters: z.array(z.object({ ...named, storageDrs: flag })),
  portGroups: z.array(
    z.object({ ...named, switch: text.optional(), vlan: z.union([count, z.literal("trunk")]).optional() }),
  ),
});

/** Keys that it does not know are dropped, so that a later release can add some. */
export const discoverySchema: z.ZodType<Discovery> = z.object({
  format: z.literal(DISCOVERY_FORMAT),
  version: z.literal(DISCOVERY_VERSION),
  vcenter: z.object({ server: text, uuid: text, version: text }),
  datacenters: z.array(datacenter),
  vms: z.array(vm),
  templates: z.array(vm),
  unreadableVms: z.array(z.object({ ...location, uuid: text.optional(), instanceUuid: text.optional(), state: text })),
  libraryItems: z.array(z.object({ library: text, ...named, type: text })),
  tagCategories: z.array(z.object({ name: text, multiple: flag, forVms: flag, tags: texts })),
  attributes: texts,
  storagePolicies: texts.optional(),
});
