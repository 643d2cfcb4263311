import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../rig/run";
import { CHECKOUT } from "./package-site";

export const LIBRARY = ["lib", "templates", "package.json"];

export function isInClone(commit: string) {
  const found = spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: CHECKOUT }).status === 0;
  if (!found) process.stderr.write(`\nSKIPPED: this clone lacks the release ${commit}. Run: git fetch --unshallow\n`);
  return found;
}

/** Puts the library and its examples into a folder, as they were released. */
export async function unpackRelease(commit: string, folder: string) {
  await run("git", ["archive", `--output=${join(folder, "release.tar")}`, commit, ...LIBRARY, "examples"], {
    cwd: CHECKOUT,
  });
  await run("tar", ["-xf", "release.tar"], { cwd: folder });
  symlinkSync(join(CHECKOUT, "node_modules"), join(folder, "node_modules"));
}
