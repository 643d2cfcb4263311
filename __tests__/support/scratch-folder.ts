import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Gives a maker of folders that hold these files, objects as JSON. They are removed after the suite. */
export function scratchFolders() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "test-")));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (files: Record<string, string | object> = {}) => {
    const folder = mkdtempSync(join(root, "folder-"));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
    }
    return folder;
  };
}
