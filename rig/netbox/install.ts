import { join } from "node:path";
import { cached } from "../cache";
import { run } from "../run";
import { findPython } from "./python";

export const NETBOX_VERSION = "4.7.3";

/** Installs NetBox from PyPI, once, and gives the folder of its programs. */
export async function installNetbox(): Promise<string> {
  const venv = await cached(`netbox-${NETBOX_VERSION}`, async (folder) => {
    await run(await findPython(), ["-m", "venv", folder]);
    await run(join(folder, "bin", "pip"), ["install", "--quiet", `netbox==${NETBOX_VERSION}`]);
  });
  return join(venv, "bin");
}
