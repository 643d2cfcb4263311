import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { pack, type Pack } from "tar-stream";

/**
 * A tar of these files, in this order, with no owner or time in it. Sizes of 8 GiB and more are written as GNU tar
 * writes them, in binary, because vSphere refuses PAX headers.
 */
export function archiveOf(paths: readonly string[]): Readable {
  const archive = pack();
  addFiles(archive, paths).catch((error: Error) => archive.destroy(error));
  return Readable.from(archive);
}

async function addFiles(archive: Pack, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    const header = { name: basename(path), size: (await stat(path)).size, mode: 0o644, mtime: new Date(0) };
    const entry = archive.entry(header) as unknown as NodeJS.WritableStream;
    await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), entry);
  }
  archive.finalize();
}
