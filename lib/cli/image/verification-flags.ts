import type { Command } from "commander";
import type { ImageSignature } from "../../image/download/signature";

export interface VerificationFlags {
  readonly checksum?: string;
  readonly keys?: string;
  readonly signature?: string;
  readonly fingerprint?: string[];
  readonly allowUnverified?: boolean;
  readonly cache?: string;
}

/** The flags of every command that downloads and verifies a file. */
export function addVerificationFlags(command: Command): Command {
  return command
    .option("--checksum <digest|list>", "SHA-256 or SHA-512, or the URL or path of a checksum list")
    .option("--keys <location>", "OpenPGP public keys that verify the list")
    .option("--signature <location>", "the list's detached signature, unless it is clearsigned")
    .option("--fingerprint <hex>", "a key that may have signed (repeatable)", collect)
    .option("--allow-unverified", "use a source that has no checksum")
    .option("--cache <folder>", "where downloads are kept (default: your cache folder)");
}

/** Only what the flags state, so that it can be laid over a recipe's or an official signature. */
export function signatureOf({ signature, keys, fingerprint }: VerificationFlags): Partial<ImageSignature> | undefined {
  if (!signature && !keys && !fingerprint) return undefined;
  return {
    ...(signature && { location: signature }),
    ...(keys && { keys }),
    ...(fingerprint && { fingerprints: fingerprint }),
  };
}

/** Makes a flag repeatable. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
