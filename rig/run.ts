import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

export interface RunOptions extends Pick<SpawnOptions, "cwd" | "uid" | "gid" | "timeout" | "signal"> {
  /** Added to this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
}

export interface Outcome {
  /** Null where a signal ended the program. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end, whether it succeeds or not. */
export async function attempt(program: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const { env, input, ...rest } = options;
  const child = spawn(program, args, { ...rest, env: { ...process.env, ...env }, stdio: "pipe" });
  // A program may end without reading its input; its exit code tells the rest.
  child.stdin.on("error", () => undefined).end(input);
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code: child.exitCode, stdout, stderr };
}

/** Runs a program and gives its standard output, or throws with the end of all that it printed. */
export async function run(program: string, args: readonly string[], options: RunOptions = {}): Promise<string> {
  const { code, stdout, stderr } = await attempt(program, args, options);
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} failed (${code}):\n${(stdout + stderr).slice(-6000)}`);
  return stdout;
}
