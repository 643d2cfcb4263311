import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { UserError } from "../user-error";

export const MANIFEST_FILE = "manifest.json";

// A dependency is a construct path, whose last part is the stack's name.
const stackPath = z.string().transform((path) => path.slice(path.lastIndexOf("/") + 1));
const manifestSchema = z.object({
  stacks: z.record(
    z.string(),
    z.object({ workingDirectory: z.string(), synthesizedStackPath: z.string(), dependencies: z.array(stackPath) }),
  ),
});

/** The stacks of a synthesis by name, with paths from its output folder. */
export type ManifestStacks = z.infer<typeof manifestSchema>["stacks"];

export function stacksIn(outdir: string): ManifestStacks {
  try {
    return manifestSchema.parse(JSON.parse(readFileSync(join(outdir, MANIFEST_FILE), "utf8"))).stacks;
  } catch {
    throw new UserError(`${outdir} has no readable ${MANIFEST_FILE}. Name the output folder of a synthesis.`);
  }
}

/** Each after those that it needs. */
export function inOrder(stacks: ManifestStacks): [string, ManifestStacks[string]][] {
  const depth = (name: string): number => Math.max(-1, ...(stacks[name]?.dependencies ?? []).map(depth)) + 1;
  return Object.entries(stacks).sort(([a], [b]) => depth(a) - depth(b) || (a < b ? -1 : 1));
}
