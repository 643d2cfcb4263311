// Applies main.ts to a simulated vCenter, lists the VMs that it made, and throws it all away.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onPath } from "../rig/prerequisites";
import { whyNoProviders } from "../rig/providers";
import { run } from "../rig/run";
import { Workspace } from "../rig/tofu";
import { startVcenter, vcenterBinary, type Vcenter } from "../rig/vcenter";
import type { VcenterVm } from "../rig/vcenter-types";

interface Stack {
  readonly provider: object;
}

async function main(): Promise<void> {
  if (!onPath("go")) throw new Error("The demo builds its simulated vCenter with Go. Install Go 1.26 or newer.");
  console.error("Synthesizing main.ts");
  const stack = await synthesize();
  const [obstacle] = await Promise.all([whyNoProviders(), vcenterBinary()]);
  if (obstacle) throw new Error(obstacle);

  console.error("Starting a simulated vCenter");
  const vcenter = await startVcenter();
  try {
    await apply(stack, vcenter);
    console.log(`\nvCenter now holds:\n\n${(await vcenter.vms()).map(describe).join("\n")}`);
  } finally {
    await vcenter.stop();
  }
}

async function synthesize(): Promise<Stack> {
  const outdir = await mkdtemp(join(tmpdir(), "demo-"));
  try {
    const options = { cwd: join(__dirname, ".."), env: { CDKTF_OUTDIR: outdir } };
    await run(process.execPath, ["--require", "tsx/cjs", "main.ts"], options);
    return JSON.parse(await readFile(join(outdir, "stacks", "fleet", "cdk.tf.json"), "utf8")) as Stack;
  } finally {
    await rm(outdir, { recursive: true });
  }
}

async function apply(stack: Stack, vcenter: Vcenter): Promise<void> {
  const workspace = await Workspace.create({ env: vcenter.env });
  try {
    // Whichever vCenter main.ts names, the demo talks only to its own.
    await workspace.writeStack({ ...stack, provider: { ...stack.provider, vsphere: [{}] } });
    console.error("Running tofu apply");
    console.log(/^Apply complete.*/m.exec(await workspace.apply())?.[0]);
  } finally {
    await workspace.dispose();
  }
}

function describe(vm: VcenterVm): string {
  return [
    `${vm.name} (${vm.power}, cloned from ${vm.history.clonedFrom})`,
    `  ${vm.cpus} CPU, ${vm.memoryMib} MiB, in ${vm.datacenter}/${vm.cluster}`,
    ...vm.disks.map((disk) => `  ${disk.label}: ${disk.sizeGib} GiB on ${disk.datastore}`),
    ...vm.nics.map((nic, index) => `  NIC ${index + 1}: ${nic.mac} on ${nic.network}`),
  ].join("\n");
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
