import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { writeAtomically } from "../atomic-output";

/** Writes a new folder whole or not at all. Files are given by their paths in it. */
export async function writeFolder(folder: string, files: Readonly<Record<string, string | Buffer>>): Promise<void> {
  await writeAtomically(folder, async (draft) => {
    for (const [path, content] of Object.entries(files)) {
      await mkdir(dirname(join(draft, path)), { recursive: true });
      await writeFile(join(draft, path), content, { mode: path.endsWith(".sh") ? 0o755 : 0o644 });
    }
  });
}
