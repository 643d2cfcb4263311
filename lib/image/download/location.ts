import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { unescape } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { UserError } from "../../user-error";
import type { ImageJobOptions } from "../progress";
import { get, withRetries } from "./http";
import { isUrl, withoutSecrets } from "./url";

export function fileNameOf(location: string): string {
  return basename(isUrl(location) ? unescape(new URL(location).pathname) : location) || "download";
}

/** The whole of a small file, from a URL or a path. */
export async function readLocation(location: string, options: ImageJobOptions): Promise<Buffer> {
  if (!isUrl(location)) return readFile(location).catch(cannotRead(withoutSecrets(location)));
  return withRetries(location, options, () => get(location, {}, options.signal, ({ body }) => buffer(body)));
}

export function cannotRead(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    if (!cause.syscall) throw cause;
    const reason = { ENOENT: "there is no such file", EISDIR: "it is a folder" }[cause.code ?? ""] ?? cause.message;
    throw new UserError(`Cannot read ${path}: ${reason}.`, { cause });
  };
}
