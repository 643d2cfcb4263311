import { createHash } from "node:crypto";

/**
 * A readable name for a block, which no other list of parts shares.
 * Users' state holds these names: never change what this returns.
 */
export function identifier(...parts: readonly string[]): string {
  const plain = parts.map((part) => part.replace(/[^A-Za-z0-9-]+/g, "-").slice(0, 60));
  const name = plain.join("_");
  if (/^[A-Za-z]/.test(name) && plain.every((part, index) => part === parts[index])) return name;
  return `_${name}_${createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 8)}`;
}
