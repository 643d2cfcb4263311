import { z } from "zod";
import { readCacheFile, writeCacheFile } from "./cache-folder";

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
  constructor(private readonly project: string) {}

  read(stack: string): AppliedEntry {
    return readCacheFile(this.project, `${stack}.applied.json`, fileSchema) ?? { blocks: {} };
  }

  write(stack: string, entry: AppliedEntry): void {
    writeCacheFile(this.project, `${stack}.applied.json`, { format: FORMAT, version: VERSION, ...entry });
  }
}
