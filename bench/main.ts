// Runs each baseline and this library in turn, and prints the ratios: npm run bench -- [PART]... [--quick | --scale FRACTION]
import { mkdtemp, rm } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { benchOneEdit, benchPartitions, benchUnchanged } from "./daily";
import { benchDiscover } from "./discover";
import { benchPlan } from "./plan";
import { benchPull } from "./pull";
import type { Comparison } from "./scratch";
import { benchSynthesis } from "./synthesis";

const BENCHES: Record<string, (folder: string, scale: number) => Promise<Comparison[]>> = {
  synthesis: (folder, scale) => benchSynthesis(folder, 10_000 * scale),
  plan: (folder, scale) => benchPlan(folder, 1000 * scale),
  unchanged: (_, scale) => benchUnchanged(Math.round(300 * scale)),
  edit: (_, scale) => benchOneEdit(Math.round(300 * scale)),
  partitions: (_, scale) => benchPartitions(Math.round(10_000 * scale)),
  discover: (folder, scale) => benchDiscover(folder, 4 * Math.ceil(500 * scale)),
  pull: async (_, scale) => {
    const figures = await benchPull(2000 * scale);
    const work = `Pull of ${2000 * scale} VMs`;
    return [
      { work, unit: "s", theirs: figures.baselineSeconds, ours: figures.oursSeconds, target: 10 },
      { work, unit: "requests", theirs: figures.baselineRequests, ours: figures.oursRequests },
    ];
  },
};

function row({ work, unit, theirs, ours, target }: Comparison): string {
  const figure = (value: number): string => `${value.toFixed(unit === "s" ? 1 : 0)} ${unit}`;
  const verdict = target === undefined ? "" : `${target}, ${theirs / ours >= target ? "met" : "MISSED"}`;
  return `| ${[work, figure(theirs), figure(ours), (theirs / ours).toFixed(theirs < ours ? 2 : 1), verdict].join(" | ")} |`;
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { quick: { type: "boolean" }, scale: { type: "string" } },
    allowPositionals: true,
  });
  const scale = Number(values.scale ?? (values.quick ? 0.1 : 1));
  if (!(scale > 0)) throw new Error("--scale takes a fraction of the full size, such as 0.5.");
  const benches = (positionals.length > 0 ? positionals : Object.keys(BENCHES)).map((name) => {
    if (!BENCHES[name]) throw new Error(`No benchmark "${name}". Choose from ${Object.keys(BENCHES).join(", ")}.`);
    return BENCHES[name];
  });
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}\n`);
  console.log("| Work | Baseline | Ours | Ratio | Target |\n| --- | --- | --- | --- | --- |");
  const folder = await mkdtemp(join(tmpdir(), "bench-"));
  try {
    for (const bench of benches) console.log((await bench(folder, scale)).map(row).join("\n"));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

void main();
