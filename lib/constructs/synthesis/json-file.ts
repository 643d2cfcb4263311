import { closeSync, openSync, writeFileSync } from "node:fs";

/** Down to each block of a stack: kind, type, name. */
const STREAMED_LEVELS = 3;
const CHUNK_LENGTH = 1 << 16;

/** Writes a stack's JSON block by block, in the order of their names, without ever holding all of its text. */
export function writeJsonFile(file: string, json: unknown): void {
  const descriptor = openSync(file, "w");
  try {
    let chunk = "";
    for (const piece of pieces(json, 0)) {
      chunk += piece;
      if (chunk.length < CHUNK_LENGTH) continue;
      writeFileSync(descriptor, chunk);
      chunk = "";
    }
    writeFileSync(descriptor, `${chunk}\n`);
  } finally {
    closeSync(descriptor);
  }
}

function* pieces(value: unknown, level: number): Generator<string> {
  const newline = `\n${"  ".repeat(level)}`;
  const isMap = level < STREAMED_LEVELS && typeof value === "object" && value !== null && !Array.isArray(value);
  const keys = isMap ? Object.keys(value).sort() : [];
  if (keys.length === 0) {
    yield JSON.stringify(value, null, 2).replaceAll("\n", newline);
    return;
  }
  for (const [index, key] of keys.entries()) {
    yield `${index === 0 ? "{" : ","}${newline}  ${JSON.stringify(key)}: `;
    yield* pieces((value as Record<string, unknown>)[key], level + 1);
  }
  yield `${newline}}`;
}
