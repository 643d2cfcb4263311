import { posix, resolve } from "node:path";
import { runProgram } from "../programs";
import type { ImageJobOptions } from "../progress";

/** Every path on an ISO, from its root, as FreeBSD's own tar reads them. */
export async function listIso(iso: string, { signal }: ImageJobOptions = {}): Promise<ReadonlySet<string>> {
  const listing = await runProgram("bsdtar", ["-tf", resolve(iso)], { signal });
  return new Set(listing.split("\n").map((path) => posix.resolve("/", path)));
}

/** The text of a file on an ISO, if it is there. */
export async function readIsoFile(
  iso: string,
  path: string,
  { signal }: ImageJobOptions = {},
): Promise<string | undefined> {
  const absolute = posix.resolve("/", path);
  if (!(await listIso(iso, { signal })).has(absolute)) return undefined;
  return runProgram("bsdtar", ["-xOqf", resolve(iso), absolute.slice(1)], { signal });
}
