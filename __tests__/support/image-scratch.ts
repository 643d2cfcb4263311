import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder with these files in it, which goes when the suite ends. What starts with `#!` is executable. */
export function scratchWith(files: Record<string, string | Buffer> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "image-test-"));
  folders.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { mode: content.indexOf("#!") === 0 ? 0o755 : 0o644 });
  }
  return folder;
}

/** Runs `work` with these shell scripts on PATH, in front of the real programs or in their place. */
export async function withStandIns<T>(
  standIns: Record<string, string>,
  work: (folder: string) => Promise<T>,
  { alone = false } = {},
): Promise<T> {
  const scripts = Object.entries(standIns).map(([name, body]) => [name, `#!/bin/sh\nhere=\${0%/*}\n${body}\n`]);
  const folder = scratchWith(Object.fromEntries(scripts));
  const { PATH } = process.env;
  process.env.PATH = alone ? folder : `${folder}:${PATH}`;
  try {
    return await work(folder);
  } finally {
    process.env.PATH = PATH;
  }
}
