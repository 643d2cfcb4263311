import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { UserError } from "../user-error";

// A dependency is a construct path, whose last part is the stack's name.
const stackPath = z.string().transform((path) => path.slice(path.lastIndexOf("/") + 1));
const manifestSchema = z.object({
  stacks: z.record(
    z.string(),
    z.object({ workingDirectory: z.string(), synthesizedStackPath: z.string(), dependencies: z.array(stackPath) }),
  ),
});
type Stacks = z.infer<typeof manifestSchema>["stacks"];

export interface ChangedStack {
  readonly stack: string;
  /** Where to run `tofu`. */
  readonly directory: string;
  /** Stacks to apply before this one. */
  readonly after: readonly string[];
}

export interface Comparison {
  /** New stacks, and those whose output differs, each after those that it needs. */
  readonly changed: readonly ChangedStack[];
  /** Stacks of the earlier synthesis alone. */
  readonly missing: readonly string[];
}

/** Compares two output folders of `cdktf synth`. */
export function compareSyntheses(earlier: string, current: string): Comparison {
  const [before, now] = [stacksIn(earlier), stacksIn(current)];
  const changed = Object.entries(now)
    .filter(([name, { synthesizedStackPath: path }]) => {
      const old = before[name]?.synthesizedStackPath;
      return old === undefined || !contentOf(earlier, old).equals(contentOf(current, path));
    })
    .map(([stack, { workingDirectory, dependencies }]) => ({
      stack,
      directory: join(current, workingDirectory),
      after: dependencies,
    }));
  const depth = (name: string): number => Math.max(-1, ...(now[name]?.dependencies ?? []).map(depth)) + 1;
  return {
    changed: changed.sort((a, b) => depth(a.stack) - depth(b.stack) || (a.stack < b.stack ? -1 : 1)),
    missing: Object.keys(before).filter((name) => !(name in now)),
  };
}

function stacksIn(outdir: string): Stacks {
  try {
    return manifestSchema.parse(JSON.parse(readFileSync(join(outdir, "manifest.json"), "utf8"))).stacks;
  } catch {
    throw new UserError(`${outdir} has no readable manifest.json. Name the output folder of a synthesis.`);
  }
}

function contentOf(outdir: string, path: string): Buffer {
  const file = join(outdir, path);
  if (!existsSync(file)) throw new UserError(`${file} is in its manifest but missing. Synthesize ${outdir} again.`);
  return readFileSync(file);
}
