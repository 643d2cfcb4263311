import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { RunOptions } from "./run";

export interface Server {
  /** The end of what it has printed. */
  output(): string;
  stop(): Promise<void>;
}

export interface ServerOptions extends Pick<RunOptions, "cwd" | "env" | "uid" | "gid"> {
  /** Asked until it says yes. Throwing counts as no. */
  readonly ready: (output: string) => boolean | Promise<boolean>;
  /** @default 300 */
  readonly startSeconds?: number;
  /** @default "SIGTERM" */
  readonly stopSignal?: NodeJS.Signals;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Starts a long-running program and waits until it is ready. */
export async function startServer(program: string, args: readonly string[], options: ServerOptions): Promise<Server> {
  const { ready, startSeconds = 300, stopSignal = "SIGTERM", env, ...rest } = options;
  const child = spawn(program, args, { ...rest, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let running = true;
  const record = (chunk: Buffer | Error): void => void (output = (output + chunk.toString()).slice(-100_000));
  child.stdout.on("data", record);
  child.stderr.on("data", record);
  const ended = once(child, "exit")
    .catch(record)
    .finally(() => (running = false));
  const stop = async (): Promise<void> => {
    child.kill(stopSignal);
    await ended;
  };
  const isReady = async (): Promise<boolean> => ready(output);

  const deadline = Date.now() + startSeconds * 1000;
  while (!(await isReady().catch(() => false))) {
    if (!running || Date.now() > deadline) {
      await stop();
      throw new Error(`${program} did not start:\n${output.slice(-6000)}`);
    }
    await sleep(200);
  }
  return { output: () => output, stop };
}
