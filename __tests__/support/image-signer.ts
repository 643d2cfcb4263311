import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { run } from "../../rig/run";
import { scratchWith } from "./image-scratch";

/** A throwaway OpenPGP key, and its signatures of one text. No agent is left running. */
export async function signWithNewKey(text: string) {
  const home = scratchWith({ list: text });
  const gpg = (...args: string[]) => run("gpg", ["--homedir", home, "--batch", "--armor", ...args], { cwd: home });
  try {
    await gpg("--passphrase", "", "--quick-generate-key", "Test releases <releases@example.org>", "ed25519", "sign");
    await gpg("--output", "detached", "--detach-sign", "list");
    await gpg("--output", "clearsigned", "--clearsign", "list");
    return {
      keys: await gpg("--export"),
      fingerprint: /^fpr:+(\w+):/m.exec(await gpg("--with-colons", "--list-keys"))![1],
      detached: await readFile(join(home, "detached"), "utf8"),
      clearsigned: await readFile(join(home, "clearsigned"), "utf8"),
    };
  } finally {
    await run("gpgconf", ["--homedir", home, "--kill", "gpg-agent"]);
  }
}
