import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { UserError } from "../user-error";

/** Lends `work` a private folder inside `parent`, and removes it however the work ends. */
export async function withScratchFolder<T>(parent: string, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await makeScratchFolder(resolve(parent));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function makeScratchFolder(parent: string): Promise<string> {
  try {
    await mkdir(parent, { recursive: true });
    return await mkdtemp(join(parent, ".netbox-vsphere-"));
  } catch (cause) {
    throw new UserError(`Cannot write in ${parent} (${(cause as Error).message}). Choose another folder.`, { cause });
  }
}

/**
 * Has `write` create a file or a folder at `draft`, which becomes `target` only if `write` succeeds. An existing file
 * is replaced, but never a folder that holds anything. `scratch` is on the same disk, for files to be thrown away.
 */
export async function writeAtomically<T>(
  target: string,
  write: (draft: string, scratch: string) => Promise<T>,
): Promise<T> {
  return withScratchFolder(dirname(resolve(target)), async (folder) => {
    const [draft, scratch] = [join(folder, "draft", basename(resolve(target))), join(folder, "scratch")];
    await Promise.all([mkdir(dirname(draft)), mkdir(scratch)]);
    const result = await write(draft, scratch);
    await rename(draft, target).catch((cause: Error) => {
      throw new UserError(`Cannot write ${target}: something is in the way. Remove it, or choose another name.`, {
        cause,
      });
    });
    return result;
  });
}
