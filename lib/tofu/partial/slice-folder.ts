import { mkdir, mkdtemp, readdir, rm, symlink, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Slice } from "./slice";
import { STACK_FILE } from "./stack-changes";

const TARGETS_FILE = "targets.txt";
/** Has no default, so that a folder which a crash has left behind cannot be planned by mistake. */
const CONSENT = "this_is_part_of_a_stack__delete_this_folder";

/**
 * Lays a slice out in a private folder for as long as `plan` takes. The stack's own folder is never without its VMs.
 * The saved plan holds its configuration, and is applied in the stack's folder like any other.
 */
export async function inSliceFolder<T>(
  stackFolder: string,
  { json, targets }: Slice,
  plan: (cwd: string, args: readonly string[]) => Promise<T>,
): Promise<T> {
  // As deep as the stack's folder, for the sake of relative paths such as the state's.
  const parent = await mkdtemp(join(dirname(dirname(stackFolder)), ".slice-"));
  try {
    const folder = join(parent, basename(stackFolder));
    await mkdir(folder);
    for (const entry of await readdir(stackFolder, { withFileTypes: true })) {
      if (entry.name === STACK_FILE) continue;
      await symlink(join(stackFolder, entry.name), join(folder, entry.name), entry.isDirectory() ? "junction" : "file");
    }
    const variable = { ...(json.variable as object), [CONSENT]: { type: "bool" } };
    await writeFile(join(folder, STACK_FILE), JSON.stringify({ ...json, variable }));
    await writeFile(join(parent, TARGETS_FILE), [...targets].join("\n"));
    return await plan(folder, [`-var=${CONSENT}=true`, `-target-file=${join(parent, TARGETS_FILE)}`]);
  } finally {
    await rm(parent, { recursive: true, force: true });
  }
}
