import { existsSync } from "node:fs";
import { open, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Stack } from "../stack";
import { parseState } from "../state";
import { StoredState, versionOf } from "./stored-state";

const HEAD_BYTES = 512;
const LOCAL_BACKEND = /"backend": \{\s*"local": \{\s*"path": ("(?:[^"\\]|\\.)*")\s*\}/;

/** Reads a stack's state: a plain local file directly, which is a hundred times quicker, and any other through OpenTofu. */
export class StateReader {
  private readonly file?: string;

  /** `output` is the stack's JSON, as text. */
  constructor(
    private readonly stack: Stack,
    output: Buffer,
  ) {
    const start = output.lastIndexOf('"backend": {');
    const path = start < 0 ? undefined : LOCAL_BACKEND.exec(output.toString("utf8", start, start + 4096))?.[1];
    const isElsewhere =
      ["TF_WORKSPACE", "TF_DATA_DIR", "TF_ENCRYPTION"].some((name) => process.env[name]) ||
      process.env.TF_CLI_ARGS_init?.includes("-backend-config") ||
      output.includes('"encryption": {') ||
      existsSync(join(stack.folder, ".terraform", "environment"));
    if (path && !isElsewhere) this.file = resolve(stack.folder, JSON.parse(path) as string);
  }

  async read(): Promise<StoredState> {
    const { file, stack } = this;
    if (!file) return new StoredState(await stack.state(), stack.folder);
    try {
      return new StoredState(parseState(existsSync(file) ? await readFile(file, "utf8") : ""), stack.folder);
    } catch {
      // OpenTofu says best what is wrong with it.
      return new StoredState(await stack.state(), stack.folder);
    }
  }

  /** The state's `version`, where that can be had without reading all of it. */
  async peek(): Promise<string | undefined> {
    if (!this.file || !existsSync(this.file)) return undefined;
    const handle = await open(this.file);
    const { buffer } = await handle.read({ buffer: Buffer.alloc(HEAD_BYTES) }).finally(() => handle.close());
    const [, serial, lineage] = /"serial": ?(\d+),\s*"lineage": ?"([^"]+)"/.exec(buffer.toString()) ?? [];
    return lineage && versionOf({ lineage, serial: Number(serial) });
  }
}
