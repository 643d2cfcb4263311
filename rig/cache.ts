import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { lock } from "proper-lockfile";

export const cacheRoot = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "cdktf-netbox-vsphere", "rig");

/** A folder that `build` fills once per machine. Put the version of whatever it holds in `key`. */
export async function cached(key: string, build: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(cacheRoot, key);
  const complete = `${folder}.complete`;
  if (existsSync(complete)) return folder;

  await mkdir(cacheRoot, { recursive: true });
  const retries = { forever: true, minTimeout: 1000, maxTimeout: 1000 };
  const unlock = await lock(folder, { realpath: false, stale: 120_000, retries });
  try {
    if (!existsSync(complete)) {
      process.stderr.write(`Setting up ${key}, once, in ${cacheRoot}\n`);
      await rm(folder, { recursive: true, force: true });
      await mkdir(folder);
      await build(folder);
      await writeFile(complete, "");
    }
  } finally {
    await unlock();
  }
  return folder;
}
