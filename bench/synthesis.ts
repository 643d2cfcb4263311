import { join } from "node:path";
import { bestOf, measureNode } from "./measure";
import { BASELINES, synthesize, writeFleet, type Comparison } from "./scratch";

export async function benchSynthesis(folder: string, count: number): Promise<Comparison[]> {
  const [large, small] = [await writeFleet(folder, count), await writeFleet(folder, count / 10)];
  const out = join(folder, "synthesis");
  const { plain, ours, inline, tenth } = await bestOf(2, {
    plain: () => measureNode(join(BASELINES, "plain-cdktf.js"), [String(count), out]),
    ours: () => synthesize(large, out, "cloudinit_config"),
    inline: () => synthesize(large, out, "inline"),
    tenth: () => synthesize(small, out, "cloudinit_config"),
  });
  const work = `Synthesis of ${count} VMs`;
  return [
    { work, unit: "s", theirs: plain.seconds, ours: ours.seconds, target: 2 },
    { work, unit: "MiB", theirs: plain.peakMiB, ours: ours.peakMiB, target: 1 },
    { work: `${work}, inline`, unit: "s", theirs: plain.seconds, ours: inline.seconds, target: 2 },
    { work: `${work}, inline`, unit: "MiB", theirs: plain.peakMiB, ours: inline.peakMiB, target: 1 },
    { work: `${work}, against 11 of a tenth`, unit: "s", theirs: 11 * tenth.seconds, ours: ours.seconds, target: 1 },
  ];
}
