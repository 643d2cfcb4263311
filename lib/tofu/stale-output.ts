import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { MANIFEST_FILE } from "./manifest";

/** After a synthesis has failed, takes away what an earlier one wrote. States, lock files and providers stay. */
export function removeStaleOutput(outdir: string): void {
  const stacks = join(outdir, "stacks");
  const folders = existsSync(stacks) ? readdirSync(stacks, { withFileTypes: true }) : [];
  for (const folder of folders.filter((entry) => entry.isDirectory())) {
    for (const file of ["cdk.tf.json", "cdk.tf"]) rmSync(join(stacks, folder.name, file), { force: true });
  }
  rmSync(join(outdir, MANIFEST_FILE), { force: true });
}
