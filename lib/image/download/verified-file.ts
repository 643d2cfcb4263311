import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { UserError } from "../../user-error";
import { requirePrograms } from "../programs";
import type { ImageJobOptions } from "../progress";
import { decodeText } from "../text-file";
import { algorithmOf, type Digest, digestOf, hexOf, listedDigest, looksLikeDigest, parseDigest } from "./digest";
import { cannotRead, fileNameOf, readLocation } from "./location";
import { resumeDownload } from "./resume";
import { type ImageSignature, verifySignature } from "./signature";
import { isUrl, withoutSecrets } from "./url";

/** A file, and what proves that it is the right one. */
export interface ImageFile {
  /** The file's URL, or its path. */
  readonly location: string;
  /**
   * A SHA-256 or SHA-512 digest, or the URL or path of a checksum list that names the file.
   * @default - none, which is refused without `allowUnverified`
   */
  readonly checksum?: string;
  /**
   * What proves that the checksum list is the publisher's.
   * @default - the checksum list is not signed
   */
  readonly signature?: ImageSignature;
}

/** How a job gets and checks the file that it starts from. */
export interface DownloadOptions extends ImageJobOptions {
  /**
   * Where downloads are kept for the next job.
   * @default - cdktf-netbox-vsphere/images in the user's cache folder
   */
  readonly cacheFolder?: string;
  /**
   * Uses a file that has no checksum. A checksum that is given must still match.
   * @default false
   */
  readonly allowUnverified?: boolean;
}

export interface VerifiedFile {
  /** Absolute. It may be the user's own file or the cache's, so never write to it. */
  readonly path: string;
  /** Where it came from, without any login. */
  readonly location: string;
  readonly digest: Digest;
  readonly verifiedBy: "signature" | "checksum" | "nothing";
  /** Fingerprint of the key that signed the checksum. */
  readonly signer?: string;
}

/** Gives a local file whose checksum holds, downloading it unless the cache has it. */
export async function obtainVerified(file: ImageFile, options: DownloadOptions = {}): Promise<VerifiedFile> {
  if (file.signature) requirePrograms(["gpg"]);
  const { expected, signer } = await expectation(file, options);
  const { path, digest } = await (isUrl(file.location) ? download : inspect)(file.location, expected, options);
  const verifiedBy = signer ? "signature" : expected ? "checksum" : "nothing";
  return { path, location: withoutSecrets(file.location), digest, verifiedBy, ...(signer && { signer }) };
}

async function expectation(
  { location, checksum, signature }: ImageFile,
  options: DownloadOptions,
): Promise<{ expected?: Digest; signer?: string }> {
  const stated = checksum === undefined ? undefined : parseDigest(checksum);
  if (signature && (checksum === undefined || stated)) {
    throw new UserError("A signature covers a checksum list. Give the list's URL or path as the checksum.");
  }
  if (stated) return { expected: stated };
  if (checksum === undefined) {
    if (options.allowUnverified) return {};
    throw new UserError(
      `${withoutSecrets(location)} has no checksum. Give one with --checksum, or --allow-unverified.`,
    );
  }
  if (looksLikeDigest(checksum)) {
    throw new UserError(
      `The checksum ${checksum} is neither SHA-256 (64 hex digits) nor SHA-512 (128). ` +
        "Copy it again, or give the URL or path of the publisher's checksum list.",
    );
  }

  const published = await readLocation(checksum, options);
  const signed = signature && (await verifySignature(published, checksum, signature, options));
  const expected = listedDigest(decodeText(signed?.list ?? published, withoutSecrets(checksum)), fileNameOf(location));
  if (!expected) {
    throw new UserError(
      `${withoutSecrets(checksum)} has no SHA-256 or SHA-512 line for ${fileNameOf(location)}. ` +
        "If the file was renamed, give --checksum the digest itself.",
    );
  }
  return { expected, signer: signed?.signer };
}

type Found = Pick<VerifiedFile, "path" | "digest">;

async function inspect(path: string, expected: Digest | undefined, options: DownloadOptions): Promise<Found> {
  options.progress?.step(`Checking ${withoutSecrets(path)}`);
  const algorithm = expected && algorithmOf(expected);
  const digest = await digestOf(path, algorithm, options.signal).catch(cannotRead(withoutSecrets(path)));
  if (expected && digest !== expected) throw mismatch(path, expected, digest);
  return { path: resolve(path), digest };
}

async function download(url: string, expected: Digest | undefined, options: DownloadOptions): Promise<Found> {
  const key = expected ? hexOf(expected) : createHash("sha256").update(`unverified ${url}`).digest("hex");
  const path = resolve(options.cacheFolder ?? defaultCacheFolder(), key.slice(0, 16), fileNameOf(url));
  const partial = `${path}.part`;
  const measure = (file: string): Promise<Digest> => digestOf(file, expected && algorithmOf(expected), options.signal);

  if (expected && existsSync(path) && (await measure(path)) === expected) {
    options.progress?.step(`Using ${path} from the cache`);
    return { path, digest: expected };
  }
  await mkdir(dirname(path), { recursive: true }).catch((cause: Error) => {
    throw new UserError(`Cannot write in the cache (${cause.message}). Choose another folder with --cache.`, { cause });
  });
  // With no checksum, nothing would notice the halves of two different files.
  if (!expected) await rm(partial, { force: true });

  options.progress?.step(`Downloading ${withoutSecrets(url)}`);
  for (let attempt = 1; ; attempt++) {
    const resumed = await resumeDownload(url, partial, options);
    // Another build may have finished the same download first.
    const digest = await measure(partial).catch(() => measure(path));
    if (!expected || digest === expected) {
      await rename(partial, path).catch(() => measure(path));
      return { path, digest };
    }
    await rm(partial, { force: true });
    if (!resumed || attempt > 1) throw mismatch(withoutSecrets(url), expected, digest);
    options.progress?.step("The resumed download is damaged. Starting it afresh");
  }
}

function defaultCacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "cdktf-netbox-vsphere", "images");
}

function mismatch(location: string, expected: Digest, found: Digest): UserError {
  return new UserError(
    `${location} does not match its checksum, so it was not used.\n  expected ${expected}\n  found    ${found}\n` +
      "Check that the checksum is this file's, or take the file from another mirror.",
  );
}
