import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";

const FOLDER = ".netbox-vsphere";
const FORMAT = "netbox-vsphere-applied";
const VERSION = 1;

const entrySchema = z.object({
  /** For each block that was seen to be in step, one digest of its configuration and its state. */
  blocks: z.record(z.string(), z.string()),
  /** Present if that holds for all of them: the digest of the stack's output, and the version of its state. */
  whole: z.object({ output: z.string(), state: z.string(), files: z.array(z.string()), vms: z.int() }).optional(),
});
const fileSchema = entrySchema.extend({ format: z.literal(FORMAT), version: z.literal(VERSION) });

export type AppliedEntry = z.infer<typeof entrySchema>;

/**
 * Remembers which output went with which state. The state stays the authority: whatever another machine or a plain
 * `tofu apply` does to it voids the entries concerned. So a file that is lost, old or unreadable costs only time.
 */
export class AppliedCache {
  private readonly folder: string;

  constructor(project: string) {
    this.folder = join(project, FOLDER);
  }

  read(stack: string): AppliedEntry {
    try {
      const { blocks, whole } = fileSchema.parse(JSON.parse(readFileSync(this.fileOf(stack), "utf8")));
      return { blocks, whole };
    } catch {
      return { blocks: {} };
    }
  }

  write(stack: string, entry: AppliedEntry): void {
    if (mkdirSync(this.folder, { recursive: true, mode: 0o700 })) writeFileSync(join(this.folder, ".gitignore"), "*\n");
    const text = JSON.stringify({ format: FORMAT, version: VERSION, ...entry });
    writeFileAtomic.sync(this.fileOf(stack), `${text}\n`, { mode: 0o600, fsync: false });
  }

  private fileOf(stack: string): string {
    return join(this.folder, `${stack}.applied.json`);
  }
}
