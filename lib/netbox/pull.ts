import { UserError } from "../user-error";
import { withClient } from "./client";
import { miscounts, refuseHiddenRows } from "./counts";
import { checkFilters, matchesCustomFields, serverQuery, type CheckedFilters } from "./filters";
import { NetboxError } from "./netbox-error";
import type { PullOptions } from "./options";
import { inIdOrder, readAtLeast, refusesValueOf } from "./paging";
import { readNetworks } from "./read-networks";
import { VmReader } from "./read-vms";
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION, type NetboxObject, type Snapshot } from "./snapshot";
import { isRecord, pickPaths, trim } from "./trim";
import { checkServer } from "./version";
import { idOf, trimBundle, type VmBundle } from "./vm-bundle";

export type { PullOptions };

/** Reads the selected VMs, and all that belongs to them, from a live NetBox. */
export async function pullSnapshot(options: PullOptions = {}): Promise<Snapshot> {
  const { branch, onWarning } = options;
  const filters = checkFilters(options.filters ?? {});
  const contextKeys = options.contextKeys && checkContextKeys(options.contextKeys);
  const selection = {
    ...(Object.keys(filters).length > 0 && { filters }),
    ...(contextKeys && { context_keys: contextKeys }),
  };

  return withClient(options, async (client) => {
    const version = await checkServer(client, onWarning);
    const found = await readSettled(new VmReader(client, version, contextKeys), filters);
    if (!options.ignoreCounts) refuseHiddenRows(found);
    const bundles = found.map((each) => trimBundle(each, contextKeys));
    const vms = inIdOrder(bundles.map(({ vm }) => vm));
    const addresses = bundles.flatMap((each) => each.addresses);
    const clusterIds = new Set(vms.flatMap(({ cluster }) => idOf(cluster) ?? []));
    const [clusters, { prefixes, gateways }] = await Promise.all([
      readAtLeast(client, "clusters", { filter: "id", values: [...clusterIds] }),
      readNetworks(client, addresses),
    ]);
    for (const warning of doubts(vms, contextKeys)) onWarning?.(warning);

    return {
      format: SNAPSHOT_FORMAT,
      version: SNAPSHOT_VERSION,
      netbox: { version, url: client.settings.url, ...(branch && { branch }) },
      ...(Object.keys(selection).length > 0 && { selection }),
      virtual_machines: vms,
      interfaces: inIdOrder(bundles.flatMap((each) => each.interfaces)),
      ip_addresses: inIdOrder([...gateways.map((row) => trim("ip_addresses", row)), ...addresses]),
      virtual_disks: inIdOrder(bundles.flatMap((each) => each.disks)),
      clusters: clusters.filter(({ id }) => clusterIds.has(id)).map((row) => trim("clusters", row)),
      prefixes: prefixes.map((row) => trim("prefixes", row)),
    };
  });
}

/** Each list is read at another moment, so a VM whose rows do not add up was probably edited: it is read again. */
async function readSettled(reader: VmReader, filters: CheckedFilters): Promise<VmBundle[]> {
  const bundles = await reader
    .select(serverQuery(filters), (vm) => matchesCustomFields(vm, filters))
    .catch((error: Error) => {
      if (!Object.keys(filters).some((name) => refusesValueOf(name, error))) throw error;
      throw new NetboxError(`${error.message} Correct the filter: cluster and device take a name, most others a slug.`);
    });
  const torn = new Set(bundles.filter((each) => miscounts(each).length > 0).map(({ vm }) => vm.id));
  return [...bundles.filter(({ vm }) => !torn.has(vm.id)), ...(await reader.byId([...torn]))];
}

function checkContextKeys(keys: readonly string[]): string[] {
  if (keys.includes("")) throw new UserError("A config context key is empty. Name the key to keep.");
  return [...new Set(keys)].sort();
}

function doubts(vms: readonly NetboxObject[], contextKeys: readonly string[] = []): string[] {
  if (vms.length === 0) return ["No VM was found. Check the filters, and the constraints on the token's permissions."];
  const contexts = vms.map((vm) => vm.config_context).filter(isRecord);
  return contextKeys
    .filter((key) => !contexts.some((context) => Object.keys(pickPaths(context, [key])).length > 0))
    .map((key) => `No VM's config context has the key "${key}". Check its spelling.`);
}
