import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { posix } from "node:path";

/** `sha256:<hex>` or `sha512:<hex>`, in lower case. */
export type Digest = `${Algorithm}:${string}`;
type Algorithm = "sha256" | "sha512";

/** Reads a digest with or without its algorithm, which its length gives away. */
export function parseDigest(text: string): Digest | undefined {
  const [, stated, hex] = /^(?:(sha256|sha512)[:=])?([\da-f]{64}|[\da-f]{128})$/.exec(text.trim().toLowerCase()) ?? [];
  const algorithm = hex?.length === 64 ? "sha256" : "sha512";
  return hex && (stated ?? algorithm) === algorithm ? `${algorithm}:${hex}` : undefined;
}

/** Whether a checksum is meant as a digest, well formed or not, rather than as the location of a list. */
export function looksLikeDigest(text: string): boolean {
  return /^(\w+[:=])?[\da-f]{16,}$/i.test(text);
}

export function hexOf(digest: string): string {
  return digest.slice(digest.indexOf(":") + 1);
}

export function algorithmOf(digest: Digest): Algorithm {
  return digest.startsWith("sha512") ? "sha512" : "sha256";
}

export async function digestOf(path: string, algorithm: Algorithm = "sha256", signal?: AbortSignal): Promise<Digest> {
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    signal?.throwIfAborted();
    hash.update(chunk as Buffer);
  }
  return `${algorithm}:${hash.digest("hex")}`;
}

const BSD_LINE = /^SHA(?:2-)?\d+ ?\((?<name>.+)\) ?= ?(?<hex>\w+)$/i;
const GNU_LINE = /^(?<hex>\w+)\s+\*?(?<name>.+)$/;

/** Finds a file in a checksum list of either style: `SHA256 (name) = hex` or `hex  name`. */
export function listedDigest(list: string, fileName: string): Digest | undefined {
  for (const line of list.split("\n").map((text) => text.trim())) {
    const { name = "", hex = "" } = (BSD_LINE.exec(line) ?? GNU_LINE.exec(line))?.groups ?? {};
    const digest = posix.basename(name) === fileName ? parseDigest(hex) : undefined;
    if (digest) return digest;
  }
  // Some sites publish a file that holds the digest and nothing else.
  return parseDigest(list);
}
