import { randomInt } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { writeAtomically } from "../atomic-output";
import { sha512Crypt } from "./sha512-crypt";

/** Easy to type into a web console, whatever its font. Twenty of them hold 99 bits. */
const CHARACTERS = "abcdefghjkmnpqrstuvwxyz23456789";

/** What was written beside a rescue ISO or its settings. */
export interface RescueMedia {
  /** The file with root's password, unless the recipe gave a hash. */
  readonly passwordFile?: string;
}

/** Has `write` use the given hash, or that of a new password, which is saved beside `output` if `write` succeeds. */
export async function withRootPassword(
  givenHash: string | undefined,
  output: string,
  write: (hash: string) => Promise<void>,
): Promise<RescueMedia> {
  if (givenHash !== undefined) return write(givenHash).then(() => ({}));
  const password = Array.from({ length: 4 }, () => randomText(5)).join("-");
  const passwordFile = `${resolve(output)}.password`;
  await writeAtomically(passwordFile, async (draft) => {
    await writeFile(draft, `${password}\n`, { mode: 0o600 });
    await write(sha512Crypt(password, `$6$${randomText(16)}`));
  });
  return { passwordFile };
}

function randomText(length: number): string {
  return Array.from({ length }, () => CHARACTERS.charAt(randomInt(CHARACTERS.length))).join("");
}
