import { createHash } from "node:crypto";
import { appendFileSync, readFileSync } from "node:fs";
import type { SettledFleet } from "../settle";

// Most of a large synthesis is spent on partitions that come out as they did before. So `plan --changed` offers the app
// the output that it still has, and the app leaves out each partition whose input is the same.

/** Names a file of {@link PartitionDigests}: those that are offered, and then a line from each fleet with today's. */
export const REUSE_VARIABLE = "NETBOX_VSPHERE_REUSE";

/** By stack name, a digest of all that the partition is made from, but for the app's code. */
export type PartitionDigests = Readonly<Record<string, string>>;

/** Undefined unless a command is keeping track. */
export function offeredPartitions(): PartitionDigests | undefined {
  const file = process.env[REUSE_VARIABLE];
  return file ? (JSON.parse(readFileSync(file, "utf8").split("\n")[0] ?? "") as PartitionDigests) : undefined;
}

export function reportPartitions(digests: PartitionDigests): void {
  const file = process.env[REUSE_VARIABLE];
  if (file) appendFileSync(file, `\n${JSON.stringify(digests)}`);
}

/** `common` is text that changes with anything that all partitions are made from. */
export function partitionDigest({ blueprints, claims, ...rest }: SettledFleet, common: string): string {
  // The claims change with every new VM anywhere, and matter only to an adoption or a removal.
  const needsClaims = rest.decommissioned.length > 0 || blueprints.some(({ importPath }) => importPath);
  const hash = createHash("sha256")
    .update(common)
    .update(JSON.stringify([rest, needsClaims && claims]));
  for (const { guest, ...blueprint } of blueprints) {
    hash.update(JSON.stringify([blueprint, guest?.fingerprint, guest?.payload.metadata]));
    for (const { filename, content } of guest?.payload.parts ?? []) hash.update(filename).update(content);
  }
  return hash.digest("base64url");
}
