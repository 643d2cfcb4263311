import { readFile, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UserError } from "../../user-error";
import { withScratchFolder } from "../atomic-output";
import { attemptProgram, lastLines, type Outcome } from "../programs";
import type { ImageJobOptions } from "../progress";
import { readLocation } from "./location";
import { withoutSecrets } from "./url";

/** An OpenPGP signature over a checksum list. */
export interface ImageSignature {
  /**
   * URL or path of a detached signature.
   * @default - the checksum list is clearsigned
   */
  readonly location?: string;
  /** URL or path of the public keys, armoured or not. */
  readonly keys: string;
  /**
   * Which of those keys may have signed: whole fingerprints, of a primary key or a subkey.
   * @default - any of them
   */
  readonly fingerprints?: readonly string[];
}

export interface SignedList {
  /** Only what the signature covers. */
  readonly list: Buffer;
  /** Fingerprint of the signer's primary key. */
  readonly signer: string;
}

/** Checks a checksum list's signature in a keyring of its own: the user's keys and settings play no part. */
export async function verifySignature(
  list: Buffer,
  listLocation: string,
  signature: ImageSignature,
  options: ImageJobOptions,
): Promise<SignedList> {
  const detached = signature.location === undefined ? undefined : await readLocation(signature.location, options);
  const keys = await readLocation(signature.keys, options);
  const refusal = (reason: string): UserError =>
    new UserError(`The signature of ${withoutSecrets(listLocation)} is not accepted, so nothing was used: ${reason}`);

  return withScratchFolder(tmpdir(), async (home) => {
    const settings = ["--homedir", home, "--batch", "--no-autostart", "--status-fd", "1"];
    const gpg = (...args: string[]): Promise<Outcome> =>
      attemptProgram("gpg", [...settings, ...args], { cwd: home, signal: options.signal });
    await writeFile(join(home, "keys"), keys);
    await writeFile(join(home, "list"), list);
    if (detached) await writeFile(join(home, "signature"), detached);

    // A project's whole keyring holds old keys that gpg refuses, so its exit status says nothing.
    if (!(await gpg("--import", "keys")).stdout.includes("IMPORT_OK")) {
      throw refusal(
        `${withoutSecrets(signature.keys)} holds no OpenPGP public key. ` +
          "Give --keys the signer's key, as `gpg --export` writes it.",
      );
    }
    const { stdout, stderr } = await gpg(
      ...(detached ? ["--verify", "signature", "list"] : ["--output", "signed", "--verify", "list"]),
    );
    // A key that has expired since is accepted, as the keys of archived releases have.
    const valid = /^\[GNUPG:] VALIDSIG (\w+) .* (\w+)$/m.exec(stdout);
    if (!valid || /^\[GNUPG:] (BADSIG|REVKEYSIG|EXPSIG|ERROR)\b/m.test(stdout)) throw refusal(`\n${lastLines(stderr)}`);

    const [, subkey = "", signer = ""] = valid;
    const trusted = signature.fingerprints?.map((fingerprint) => fingerprint.replace(/\s/g, "").toUpperCase());
    if (trusted && !trusted.includes(subkey) && !trusted.includes(signer)) {
      throw refusal(
        `it was made by key ${signer}, not by ${trusted.join(" or ")}. ` +
          "If the publisher has announced that key, add its fingerprint to the recipe.",
      );
    }
    return { list: detached ? list : await readFile(join(home, "signed")), signer };
  });
}
