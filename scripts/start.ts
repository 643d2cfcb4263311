import { join } from "node:path";
import { inspectCommand } from "../lib/cli/app/run";
import type { InspectedFleet } from "../lib/fleet/inspection";
import { InventoryError } from "../lib/inventory/inventory-error";
import { describeVm } from "../lib/inventory/problem";
import { removeStaleOutput } from "../lib/tofu/stale-output";
import { UserError } from "../lib/user-error";

const OFFLINE = { CHECKPOINT_DISABLE: "1", DISABLE_VERSION_CHECK: "true" };
const OUTDIR = process.env.CDKTF_OUTDIR ?? "cdktf.out";
const MOST_LISTED = 10;

const NEXT = `Next, make a project of your own, and follow docs/first-vm.md or, for VMs that already run, docs/take-over.md:
  npm run cli -- init ../my-fleet && cd ../my-fleet && npm install

Or apply this output, with your own SSH key in main.ts, and VSPHERE_SERVER, VSPHERE_USER and VSPHERE_PASSWORD set:`;

async function main(): Promise<void> {
  const synth = `npx cdktf synth --output ${JSON.stringify(OUTDIR)}`;
  const { fleets } = await inspectCommand(synth, process.cwd(), () => OFFLINE);
  for (const fleet of fleets) {
    if (fleet.failed) throw new InventoryError(fleet.source, fleet.problems);
    console.log(summary(fleet));
  }
  const stacks = new Set(fleets.flatMap(({ vms }) => vms.map(({ stack }) => stack)));
  console.log(`\n${NEXT}`);
  for (const stack of stacks.size > 0 ? stacks : ["fleet"]) {
    for (const step of ["init", "plan", "apply"]) console.log(`  tofu -chdir=${join(OUTDIR, "stacks", stack)} ${step}`);
  }
}

function summary({ source, vms, skipped, decommissioned, problems }: InspectedFleet): string {
  const built = vms.filter(({ spec }) => spec.treatment === "build");
  const held = vms.filter(({ spec }) => spec.treatment === "hold");
  const whyInvalid = (id: number): string | undefined => problems.find(({ vm }) => vm?.id === id)?.message;
  return [
    `Synthesized ${source}`,
    ...section(
      "Built",
      built.map(({ spec }) => `${describeVm(spec)} as ${spec.vsphereName}`),
    ),
    ...section(
      "Left as they are",
      held.map(({ spec }) => `${describeVm(spec)}: ${spec.status}`),
    ),
    ...section(
      "Skipped",
      skipped.map((vm) => `${describeVm(vm)}: ${whyInvalid(vm.id) ?? vm.status}`),
    ),
    ...section(
      "To be destroyed",
      decommissioned.map((vm) => `${describeVm(vm)}: ${vm.status}`),
      Infinity,
    ),
  ].join("\n");
}

function section(title: string, lines: readonly string[], most = MOST_LISTED): string[] {
  const more = lines.length > most ? [`and ${lines.length - most} more`] : [];
  return [`${title}: ${lines.length}`, ...[...lines.slice(0, most), ...more].map((line) => `  ${line}`)];
}

main().catch((error: unknown) => {
  removeStaleOutput(OUTDIR);
  console.error(error instanceof UserError ? error.message : error);
  process.exitCode = 1;
});
