import type { AdoptOptions, ReleasedDisk } from "../../../lib";
import { nic, vm, type Props } from "../fleet";

export type Disk = { id: number; name: string; size: number; isFromVcenter?: boolean };
export type Interface = { id: number; name: string; network: string; address: string; mac?: string };

/** All that NetBox and the props say under one id. */
export interface Server {
  id: number;
  name: string;
  status: string;
  os: string;
  cpus: number;
  memory: number;
  cluster: string;
  datastore: string;
  folder: string;
  tags: string[];
  tpm?: boolean;
  /** In the order of their ids. */
  disks: Disk[];
  /** Whether its one disk is recorded as the VM's total size. */
  isTotal?: boolean;
  interfaces: Interface[];
  slip?: keyof typeof SLIPS;
  isDeleted?: boolean;

  isForgotten?: boolean;
  adopt?: AdoptOptions;
  releases: Record<number, ReleasedDisk["action"]>;
  nicOrder?: number[];
  /** Whether `ignoreChanges` names the disks that were added in vCenter. */
  namesAddedDisks?: boolean;
}

/** Ways to leave a record half typed. */
export const SLIPS = {
  "no memory": () => ({ memory: null }),
  "no cluster": () => ({ cluster_name: null }),
  "no datastore": () => ({ config_context: {} }),
  "an unknown status": () => ({ status: "retired" }),
  "no interface": () => ({ interfaces: {} }),
  "an interface with no network": ({ id, interfaces }) => ({
    interfaces: { ...interfaces, [900_000 + id]: { name: "aux0" } },
  }),
  "a disk with no size": ({ id, disks }) => ({ disks: { ...disks, [900_000 + id]: { name: "new" } } }),
};

export const isRunnable = ({ status }: Server) => status === "active" || status === "staged";
export const isResting = ({ status }: Server) => ["offline", "paused", "failed"].includes(status);
export const isManaged = (server: Server) =>
  !server.isDeleted && !server.isForgotten && server.status !== "decommissioning";

/** Those that its machine should have. */
export function attachedDisks({ disks, releases }: Server) {
  return disks.filter(({ id }) => (releases[id] ?? "keep") === "keep");
}

export function recordOf(server: Server) {
  const byId = <T extends { id: number }>(items: T[], fields: (item: T) => object) =>
    Object.fromEntries(items.map((item) => [item.id, fields(item)]));
  const record = vm(server.id, {
    name: server.name,
    status: server.status,
    cluster_name: server.cluster,
    vcpus: server.cpus,
    memory: server.memory,
    tags: server.tags,
    custom_fields: { server_os: server.os },
    config_context: {
      vmware_datastore: server.datastore,
      ...(server.folder && { vmware_folder: server.folder }),
      ...(server.tpm && { vmware_tpm: true }),
    },
    interfaces: byId(server.interfaces, ({ name, network, address, mac }) =>
      nic(name, network, { ip: `${address}/24`, ...(mac && { mac_address: mac }) }),
    ),
    ...(server.isTotal
      ? { disk: server.disks[0]!.size }
      : { disks: byId(server.disks, ({ name, size }) => ({ name, size })) }),
  });
  return { ...record, ...(server.slip && SLIPS[server.slip](record)) };
}

export function propsFor(servers: Server[]): Props {
  const find = (id: number) => servers.find((server) => server.id === id)!;
  return {
    forget: servers.filter(({ isForgotten }) => isForgotten).map(({ id }) => id),
    adopt: ({ id }) => find(id).adopt,
    releasedDisks: servers.flatMap(({ id, releases }) =>
      Object.entries(releases).map(([disk, action]) => ({ vm: id, disk: Number(disk), action })),
    ),
    perVm: ({ id }) => ({ interfaces: find(id).nicOrder, ignoreChanges: addedDiskSettings(find(id)) }),
  };
}

function addedDiskSettings(server: Server) {
  if (!server.namesAddedDisks) return undefined;
  return attachedDisks(server).flatMap(({ isFromVcenter }, at) =>
    isFromVcenter ? [`disk[${at}].label`, `disk[${at}].keep_on_remove`] : [],
  );
}
