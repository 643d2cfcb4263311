import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { decode } from "../input/decode";
import { parseJson } from "../input/json";
import { UserError } from "../user-error";
import { FILE_PROBLEMS } from "./error-text";

/** A file's text, in any encoding that an inventory may have. */
export function readText(path: string): string {
  return naming(path, () => decode(readFileSync(path)));
}

export function readJson(path: string): unknown {
  const text = readText(path);
  return naming(path, () => jsonIn(text));
}

export async function readJsonFromStdin(): Promise<unknown> {
  const bytes = await buffer(process.stdin);
  return naming("stdin", () => jsonIn(decode(bytes)));
}

function jsonIn(text: string): unknown {
  if (text.trim() === "") throw new UserError("it is empty.");
  return parseJson(text);
}

function naming<T>(origin: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof UserError) throw new UserError(`${origin}: ${cause.message}`, { cause });
    const { code } = cause as NodeJS.ErrnoException;
    if (!code) throw cause;
    throw new UserError(`Cannot read ${origin}: ${FILE_PROBLEMS[code] ?? `${code}. Check the path.`}`, { cause });
  }
}
