import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { BUILD_TAG } from "../../../templates/image/guest-steps";
import { STEP_SUCCEEDED, stepCommand } from "../../../templates/image/step";
import type { Shell } from "../../../templates/shell";
import { attemptProgram, type Outcome, type ProgramOptions, runProgram } from "../programs";

/** What ssh exits with when the connection, not the command, has failed. */
export const CONNECTION_FAILED = 255;

/** The way into one build's guest. Its private key never leaves `folder`. */
export interface Login {
  readonly folder: string;
  readonly publicKey: string;
  readonly port: number;
}

export async function createLogin(folder: string, signal: AbortSignal | undefined): Promise<Login> {
  await runProgram("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", BUILD_TAG, "-f", "key"], {
    cwd: folder,
    signal,
  });
  return { folder, publicKey: (await readFile(join(folder, "key.pub"), "utf8")).trim(), port: await freePort() };
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

export interface StepOptions extends Pick<ProgramOptions, "signal" | "onOutput"> {
  /** As the guest reaches it. */
  readonly proxy?: string;
  /** Runs once the script has succeeded, and may cut the connection. */
  readonly afterwards?: Shell;
}

/** Runs a script as root in the guest. The user's own SSH settings, agent and known hosts play no part. */
export async function attemptStep(
  { folder, port }: Login,
  script: string,
  { proxy = "", afterwards, ...options }: StepOptions,
): Promise<Outcome & { readonly succeeded: boolean }> {
  const settings = [
    "BatchMode=yes",
    "IdentitiesOnly=yes",
    "IdentityAgent=none",
    // The guest is new and on loopback, and replaces its host key while it boots.
    "StrictHostKeyChecking=no",
    "UserKnownHostsFile=/dev/null",
    "GlobalKnownHostsFile=/dev/null",
    "ConnectTimeout=30",
    "LogLevel=ERROR",
  ].flatMap((setting) => ["-o", setting]);
  const args = ["-F", "/dev/null", ...settings, "-i", "key", "-p", String(port), "root@127.0.0.1"];
  const input = `${proxy}\n${script}`;
  const outcome = await attemptProgram("ssh", [...args, stepCommand(afterwards)], { ...options, cwd: folder, input });
  const endedWell = outcome.code === 0 || (afterwards !== undefined && outcome.code === CONNECTION_FAILED);
  return { ...outcome, succeeded: endedWell && outcome.stdout.includes(STEP_SUCCEEDED) };
}
