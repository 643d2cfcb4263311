import { existsSync, readFileSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";
import { decode } from "../input/decode";
import { parseJson } from "../input/json";
import { UserError } from "../user-error";

export const DEFAULT_RECORDS_FILE = "guest-records.json";
const FORMAT = "netbox-vsphere-guest-records";
const VERSION = 1;

// These reach HCL and known_hosts, so each is held to its own few characters.
export const HOST_KEY = /^[\w@.-]+ [\w+/=]+$/;
const address = z.union([z.ipv4(), z.ipv6()], "expected an IP address");
const recordSchema = z.object({
  /** For whoever reads the file. */
  name: z.string(),
  /** The VM's in vCenter. A rebuilt VM has another, and the record no longer counts. */
  uuid: z.string().regex(/^[\w-]+$/, "expected a UUID"),
  fingerprint: z.string().regex(/^(\w+=\w+( |$))*$/, "expected digests such as name=0123456789"),
  /** Where the guest is reached. Absent if it has only leases. */
  address: address.optional(),
  /** The static ones of all its NICs and VLANs, without their lengths. */
  addresses: z.array(address),
  sshPort: z.int().min(1).max(65535).optional(),
  /** Read over a connection whose host key was checked. They vouch for the guest at a new address. */
  hostKeys: z.array(z.string().regex(HOST_KEY, "expected a public key")).optional(),
  /** Digests of the settings that only a first boot applies, once `guest accept` has moved them on. */
  firstBoot: z.record(z.string(), z.string()).optional(),
});

const fileSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  guests: z.record(z.string().regex(/^\d+$/), recordSchema),
});

/** What a guest has now, as `guest sync` left it or `guest accept` was told. It outranks what it was built with. */
export type GuestRecord = Readonly<z.infer<typeof recordSchema>>;

/** By the VM's id in NetBox. A file that does not exist holds none. */
export function readGuestRecords(file: string): ReadonlyMap<number, GuestRecord> {
  if (!existsSync(file)) return new Map();
  const content = contentOf(file);
  if (z.object({ format: z.literal(FORMAT), version: z.int().gt(VERSION) }).safeParse(content).success) {
    throw new UserError(`${file} was written by a later release than this one. Upgrade cdktf-netbox-vsphere.`);
  }
  const parsed = fileSchema.safeParse(content);
  if (!parsed.success) {
    const problems = parsed.error.issues.slice(0, 3).map(({ path, message }) => `${path.join(".")}: ${message}`);
    throw new UserError(`${file} holds no guest records (${problems.join("; ")}). Restore it from git.`);
  }
  return new Map(Object.entries(parsed.data.guests).map(([id, record]) => [Number(id), record]));
}

function contentOf(file: string): unknown {
  try {
    return parseJson(decode(readFileSync(file)));
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    throw new UserError(`${file}: ${cause.message}\nRestore it from git. After a merge, keep both sides' guests.`, {
      cause,
    });
  }
}

/** Replaces these records and keeps the others. The file is in the order of the ids, so that it merges well. */
export function updateGuestRecords(file: string, changed: ReadonlyMap<number, GuestRecord>): void {
  const guests = Object.fromEntries([...readGuestRecords(file), ...changed]);
  writeFileAtomic.sync(file, `${JSON.stringify({ format: FORMAT, version: VERSION, guests }, null, 2)}\n`);
}
