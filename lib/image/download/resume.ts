import { constants } from "node:fs";
import { open } from "node:fs/promises";
import type { ImageJobOptions } from "../progress";
import { get, withRetries } from "./http";

/**
 * Completes the file at `path` from `url`, keeping what it already holds, and says whether it kept anything.
 * Bytes are written at their offsets, never appended, so two builds that share a cache cannot garble it.
 */
export async function resumeDownload(url: string, path: string, options: ImageJobOptions): Promise<boolean> {
  const file = await open(path, constants.O_WRONLY | constants.O_CREAT);
  try {
    let position = (await file.stat()).size;
    let furthest = position;
    let resumed = false;

    const attempt = (): Promise<void> =>
      get(
        url,
        position ? { range: `bytes=${position}-` } : {},
        options.signal,
        async ({ statusCode, headers, body }) => {
          // A server that knows no ranges sends the whole file again.
          if (statusCode === 200) position = 0;
          resumed = position > 0;
          if (statusCode === 416) return;
          const total = headers["content-length"] ? position + Number(headers["content-length"]) : undefined;
          for await (const chunk of body as AsyncIterable<Buffer>) {
            position += (await file.write(chunk, 0, chunk.length, position)).bytesWritten;
            options.progress?.transferred?.(position, total);
          }
          await file.truncate(position);
        },
      );
    const advanced = (): boolean => furthest < (furthest = Math.max(furthest, position));

    await withRetries(url, options, attempt, advanced);
    return resumed;
  } finally {
    await file.close();
  }
}
