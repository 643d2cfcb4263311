import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import type { OwnPackage } from "../../own-package";
import { UserError } from "../../user-error";

const ALWAYS_PACKED = ["package.json", "README.md", "LICENSE"];

/** What `npm pack` gives. npm itself would try to build an installed copy, which has no sources. */
export async function ownTarball({ root, files }: Pick<OwnPackage, "root" | "files">): Promise<Buffer> {
  if (__dirname.startsWith(join(root, "lib"))) build(root);
  const archive = pack();
  for (const path of [...ALWAYS_PACKED, ...files].flatMap((entry) => filesAt(root, entry))) {
    const content = readFileSync(join(root, path));
    // By its content, since npm changes modes as it installs.
    const mode = content.toString("latin1", 0, 2) === "#!" ? 0o755 : 0o644;
    // A fixed time keeps the bytes, and so the lock file's hash, the same.
    archive.entry({ name: `package/${path}`, mode, mtime: new Date(0) }, content);
  }
  archive.finalize();
  return gzipSync(await buffer(archive));
}

/** Where the sources are running, `dist` may be older than they are. */
function build(root: string): void {
  const { status, stdout, stderr } = spawnSync("npm run build", { cwd: root, shell: true, encoding: "utf8" });
  if (status !== 0) throw new UserError(`\`npm run build\` failed in ${root}:\n${(stdout + stderr).trim()}`);
}

function filesAt(root: string, path: string): string[] {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesAt(root, posix.join(path, name)));
}
