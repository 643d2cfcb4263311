import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { attempt } from "../run";

const SUITS_NETBOX = "import sys, ensurepip; sys.exit(sys.version_info < (3, 12))";

/** A Python that NetBox runs on: `PYTHON`, one on the PATH, or one that pyenv has installed. */
export async function findPython(): Promise<string> {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = (await readdir(pyenv).catch(() => [])).map((version) => join(pyenv, version, "bin", "python3"));
  const candidates = [process.env.PYTHON, "python3", "python3.12", "python3.13", "python3.14", ...installed];
  for (const python of candidates.filter((candidate) => candidate !== undefined)) {
    const outcome = await attempt(python, ["-c", SUITS_NETBOX]).catch(() => undefined);
    if (outcome?.code === 0) return python;
  }
  throw new Error("NetBox needs Python 3.12 or newer, with its venv module. Install one, or name it in PYTHON.");
}
