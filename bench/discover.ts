import { join } from "node:path";
import type { VcenterConnection } from "../lib/vcenter/connection";
import { refreshDiscovery } from "../lib/vcenter/refresh";
import { startVcenter, type Vcenter } from "../rig/vcenter";
import { bestOf, peakHeldMiB, timed } from "./measure";
import type { Comparison } from "./scratch";

const CLI = join(__dirname, "../dist/lib/cli/bin.js");
const LATENCY_MS = 20;
const MOST_REQUESTS = 50;
const TAGS = ["hourly", "nightly", "weekly", "monthly", "never"];
const VM = {
  name: "vm",
  folder: "Servers",
  disks: [{ sizeGib: 20 }, { sizeGib: 100 }],
  nics: [{ network: "my-vmware-network" }, { network: "backend" }],
};

/** Times a discovery of the simulated vCenter against the same client with a request for each VM. */
export async function benchDiscover(folder: string, vms: number): Promise<Comparison[]> {
  const vcenter = await startVcenter();
  const file = join(folder, "discovery.json");
  const grow = (from: number, to: number): Promise<void> =>
    vcenter.command("create-many", { ...VM, from, count: to - from });
  const peakMiB = (): Promise<number> =>
    peakHeldMiB(CLI, ["discover", "--output", file], { env: { ...process.env, ...vcenter.env } });
  try {
    await grow(0, 1);
    for (const name of TAGS) await vcenter.attachTag("vm0", { category: "backup", name });
    const idle = await peakMiB();
    await grow(1, vms / 4);
    const quarter = await peakMiB();
    await grow(vms / 4, vms);
    const whole = await peakMiB();

    await vcenter.setLatency(LATENCY_MS);
    const { ours } = await bestOf(3, { ours: () => discover(vcenter, file, vms) });
    const oneByOne = await discover(vcenter, file, vms, { pageSize: 1, concurrency: 1 });
    const fourAtOnce = await discover(vcenter, file, vms, { pageSize: 1 });
    const work = `Discovery of ${vms} VMs`;
    return [
      { work, unit: "s", theirs: oneByOne.seconds, ours: ours.seconds, target: 10 },
      { work: `${work}, against four reads at once`, unit: "s", theirs: fourAtOnce.seconds, ours: ours.seconds },
      { work: `${work}, against the limit`, unit: "requests", theirs: MOST_REQUESTS, ours: ours.requests, target: 1 },
      {
        work: `Memory that ${vms} VMs add, against 4 times that of ${vms / 4}`,
        unit: "MiB",
        theirs: 4 * (quarter - idle),
        ours: whole - idle,
        target: 1,
      },
    ];
  } finally {
    await vcenter.stop();
  }
}

async function discover(
  vcenter: Vcenter,
  file: string,
  expected: number,
  options?: VcenterConnection,
): Promise<{ seconds: number; requests: number }> {
  await vcenter.requests();
  const { seconds, result } = await timed(() => refreshDiscovery(file, { env: vcenter.env, ...options }));
  const { length } = result.discovery.vms;
  if (length !== expected) throw new Error(`The discovery found ${length} of ${expected} VMs.`);
  return { seconds, requests: await vcenter.requests() };
}
