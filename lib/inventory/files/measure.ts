import { INPUT_LIMITS } from "../limits";

/** Counts the keys of all maps in a value, and gives up where it is nested past the limit. */
export function measure(root: unknown): { keys: number; tooDeep: boolean } {
  let keys = 0;
  const fits = (value: unknown, depth: number): boolean => {
    if (typeof value !== "object" || value === null) return true;
    if (depth > INPUT_LIMITS.nesting) return false;
    const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
    if (children !== value) keys += children.length;
    return children.every((child) => fits(child, depth + 1));
  };
  const tooDeep = !fits(root, 1);
  return { keys, tooDeep };
}
