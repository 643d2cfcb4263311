import { UserError } from "../user-error";
import { INPUT_LIMITS } from "./limits";
import { show } from "./values";

export const TOO_DEEP = `nested more than ${INPUT_LIMITS.nesting} levels deep. Flatten it.`;

/** A problem at an offset in a text. The text there is not quoted, as it may be a secret. */
export function problemAt(text: string, offset: number, message: string): UserError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new UserError(`line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}: ${message}`);
}

export function describeDuplicateKey(key: string): string {
  return `the key ${show(key)} is given twice, and one would be lost. Remove one, or correct it.`;
}

/** Like an assignment, but `__proto__` is a key like any other. */
export function setKey(map: Record<string, unknown>, key: string, value: unknown): void {
  if (key === "__proto__") Object.defineProperty(map, key, { value, enumerable: true, writable: true });
  else map[key] = value;
}
