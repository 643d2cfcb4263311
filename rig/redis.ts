import { tmpdir } from "node:os";
import { freePort, startServer } from "./server";

export interface Redis {
  readonly port: number;
  stop(): Promise<void>;
}

/** Starts a Redis that saves nothing, on a free loopback port. */
export async function startRedis(): Promise<Redis> {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--appendonly", "no"];
  const server = await startServer("redis-server", args, {
    cwd: tmpdir(),
    ready: (output) => output.includes("Ready to accept connections"),
  });
  return { port, stop: () => server.stop() };
}
