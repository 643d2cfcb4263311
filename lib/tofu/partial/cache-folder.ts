import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type { z } from "zod";

/** In the project. Nothing in it is needed: what is lost or cannot be read is found out again. */
const FOLDER = ".netbox-vsphere";

export function readCacheFile<T>(project: string, name: string, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(readFileSync(join(project, FOLDER, name), "utf8")));
  } catch {
    return undefined;
  }
}

export function writeCacheFile(project: string, name: string, content: object): void {
  const folder = join(project, FOLDER);
  if (mkdirSync(folder, { recursive: true, mode: 0o700 })) writeFileSync(join(folder, ".gitignore"), "*\n");
  writeFileAtomic.sync(join(folder, name), `${JSON.stringify(content)}\n`, { mode: 0o600, fsync: false });
}
