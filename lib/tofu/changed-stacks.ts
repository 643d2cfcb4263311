import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../user-error";
import { inOrder, stacksIn } from "./manifest";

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
  const changed = inOrder(now)
    .filter(([name, { synthesizedStackPath: path }]) => {
      const old = before[name]?.synthesizedStackPath;
      return old === undefined || !contentOf(earlier, old).equals(contentOf(current, path));
    })
    .map(([stack, { workingDirectory, dependencies }]) => ({
      stack,
      directory: join(current, workingDirectory),
      after: dependencies,
    }));
  return {
    changed,
    missing: Object.keys(before).filter((name) => !(name in now)),
  };
}

function contentOf(outdir: string, path: string): Buffer {
  const file = join(outdir, path);
  if (!existsSync(file)) throw new UserError(`${file} is in its manifest but missing. Synthesize ${outdir} again.`);
  return readFileSync(file);
}
