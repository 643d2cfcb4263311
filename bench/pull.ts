import pLimit from "p-limit";
import { pullSnapshot, type NetboxObject } from "../lib/netbox";
import { fillWithFleet, startNetbox, type Netbox } from "../rig/netbox";

export interface PullFigures {
  readonly baselineSeconds: number;
  readonly oursSeconds: number;
  readonly baselineRequests: number;
  readonly oursRequests: number;
}

interface Reading {
  readonly requests: number;
  readonly addresses: number;
}

/** Both sides get the same, so that the ratio is that of the methods alone. */
const CONCURRENCY = 4;

/** Times a pull from a real NetBox against a request for each VM and each interface. */
export async function benchPull(vms = 2000): Promise<PullFigures> {
  const netbox = await startNetbox();
  try {
    await fillWithFleet(netbox, vms);
    // Each of NetBox's workers is slow at first.
    const warmUp = { url: netbox.url, token: netbox.token, filters: { id: 1 } };
    await Promise.all(Array.from({ length: CONCURRENCY }, () => pullSnapshot(warmUp)));

    const time = async (read: (netbox: Netbox) => Promise<Reading>): Promise<[number, number]> => {
      const start = performance.now();
      const { requests, addresses } = await read(netbox);
      if (addresses !== 2 * vms) throw new Error(`${read.name} found ${addresses} addresses on ${vms} VMs.`);
      return [(performance.now() - start) / 1000, requests];
    };
    const [oursSeconds, oursRequests] = await time(readInBulk);
    const [baselineSeconds, baselineRequests] = await time(readOneByOne);
    return { baselineSeconds, oursSeconds, baselineRequests, oursRequests };
  } finally {
    await netbox.stop();
  }
}

async function readInBulk({ url, token }: Netbox): Promise<Reading> {
  let requests = 0;
  const snapshot = await pullSnapshot({
    url,
    token,
    concurrency: CONCURRENCY,
    onProgress: (progress) => (requests = progress.requests),
  });
  return { requests, addresses: snapshot.ip_addresses.length };
}

/** The obvious script. It does less than a pull: it reads no disks, clusters, prefixes or gateways. */
async function readOneByOne({ api }: Netbox): Promise<Reading> {
  const limit = pLimit(CONCURRENCY);
  let requests = 0;
  const list = async (path: string): Promise<NetboxObject[]> => {
    const rows: NetboxObject[] = [];
    for (let more = true; more; requests++) {
      const page = await limit(() =>
        api.get<{ next: string | null; results: NetboxObject[] }>(`${path}&limit=1000&offset=${rows.length}`),
      );
      rows.push(...page.results);
      more = page.next !== null;
    }
    return rows;
  };
  const below = async (parents: NetboxObject[], path: string): Promise<NetboxObject[]> =>
    (await Promise.all(parents.map(({ id }) => list(`${path}=${id}`)))).flat();

  const vms = await list("virtualization/virtual-machines/?ordering=id");
  const interfaces = await below(vms, "virtualization/interfaces/?virtual_machine_id");
  const addresses = await below(interfaces, "ipam/ip-addresses/?vminterface_id");
  return { requests, addresses: addresses.length };
}
