import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { BUILD_TAG } from "../../../templates/image/guest-steps";
import { runProgram } from "../programs";

/** Writes a NoCloud seed in `folder`, and gives its path. */
export async function writeSeed(userData: string, folder: string, signal: AbortSignal | undefined): Promise<string> {
  await mkdir(join(folder, "seed"));
  await writeFile(join(folder, "seed", "meta-data"), `instance-id: ${BUILD_TAG}\n`);
  // Early versions of nuageinit run a script straight from the seed, and know its label only in lower case.
  await writeFile(join(folder, "seed", "user-data"), userData, { mode: 0o755 });
  await runProgram("xorriso", ["-as", "mkisofs", "-V", "cidata", "-J", "-r", "-o", "seed.iso", "seed"], {
    cwd: folder,
    signal,
  });
  return join(folder, "seed.iso");
}
