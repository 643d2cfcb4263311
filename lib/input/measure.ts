import { INPUT_LIMITS } from "./limits";
import type { Fields } from "./values";

/** Counts the keys of all maps in a value, and gives up where it is nested past the limit. */
export function measure(root: unknown): { keys: number; tooDeep: boolean } {
  let keys = 0;
  const fits = (value: unknown, depth: number): boolean => {
    if (typeof value !== "object" || value === null) return true;
    if (depth > INPUT_LIMITS.nesting) return false;
    if (Array.isArray(value)) return value.every((item) => fits(item, depth + 1));
    for (const key in value) {
      keys++;
      if (!fits((value as Fields)[key], depth + 1)) return false;
    }
    return true;
  };
  const tooDeep = !fits(root, 1);
  return { keys, tooDeep };
}
