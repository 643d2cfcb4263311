import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";
import { UserError } from "../user-error";
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION, type NetboxObject, type Snapshot } from "./snapshot";
import { isRecord } from "./trim";

// Rows pass through untouched, so that a snapshot that is read and written again has the same bytes.
const rows = z.array(z.custom<NetboxObject>((row) => isRecord(row) && Number.isInteger(row.id)));

const snapshot: z.ZodType<Snapshot> = z.object({
  format: z.literal(SNAPSHOT_FORMAT),
  version: z.literal(SNAPSHOT_VERSION),
  netbox: z.object({ version: z.string(), url: z.string(), branch: z.string().optional() }),
  selection: z
    .object({
      filters: z.record(z.string(), z.array(z.string())).optional(),
      context_keys: z.array(z.string()).optional(),
    })
    .optional(),
  virtual_machines: rows,
  interfaces: rows,
  ip_addresses: rows,
  virtual_disks: rows,
  clusters: rows,
  prefixes: rows,
});

/** Checks that a file's content is a snapshot that this release can read. */
export function parseSnapshot(value: unknown, path: string): Snapshot {
  if (!isRecord(value) || value.format !== SNAPSHOT_FORMAT) {
    throw new UserError(`${path} is not a snapshot written by \`netbox-vsphere pull\`.`);
  }
  if (Number(value.version) > SNAPSHOT_VERSION) {
    throw new UserError(`${path} was written by a later release of cdktf-netbox-vsphere. Upgrade this one.`);
  }
  const parsed = snapshot.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new UserError(`${path} is damaged at ${parsed.error.issues[0]?.path.join(".")}. Restore it, or pull again.`);
}

export function snapshotText(content: Snapshot): string {
  return `${JSON.stringify(content, undefined, 2)}\n`;
}

/** Whatever happens, the file is either the old snapshot or the new one. */
export async function writeSnapshot(path: string, content: Snapshot): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomic(path, snapshotText(content));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new UserError(`Cannot write ${path} (${code}). Check the folder, its permissions and its space.`, { cause });
  }
}
