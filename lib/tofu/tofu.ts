import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { UserError } from "../user-error";

const OLDEST = { major: 1, minor: 10 };
const HOW_TO_GET = "https://opentofu.org/docs/intro/install/ says how to get it. --tofu names one that is not on PATH.";

/** Windows sends Ctrl-C to every process of a console, and has no gentle signal that could be passed on. */
const PASSES_SIGNALS = process.platform !== "win32";

/** Ends the work that was still to start when the user interrupted it. */
export class Interrupted extends Error {}

export interface RunOptions {
  readonly cwd?: string;
  /** Takes standard output line by line, which `stdout` then lacks. */
  readonly onLine?: (line: string) => void;
}

export interface Outcome {
  /** Null where a signal ended it. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** The user's own OpenTofu. */
export class Tofu {
  private readonly running = new Set<ChildProcess>();
  private readonly interruption = new AbortController();

  constructor(readonly program = "tofu") {}

  get interrupted(): AbortSignal {
    return this.interruption.signal;
  }

  /** @throws UserError if it is missing, too old, or another program */
  async checkVersion(): Promise<void> {
    const { stdout } = await this.run(["version"]);
    const [, version, major, minor] = /^OpenTofu v((\d+)\.(\d+)\S*)/m.exec(stdout) ?? [];
    const needed = `OpenTofu ${OLDEST.major}.${OLDEST.minor} or newer is needed`;
    if (!version) throw new UserError(`${needed}, and ${this.program} is another program. ${HOW_TO_GET}`);
    if ((Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) < 0) {
      throw new UserError(`${needed}, and ${this.program} is ${version}. ${HOW_TO_GET}`);
    }
  }

  /** Asks each run to stop in good order, and starts no more. Only once: a second signal makes OpenTofu drop its state. */
  interrupt(): void {
    if (this.interrupted.aborted) return;
    this.interruption.abort(new Interrupted());
    if (PASSES_SIGNALS) for (const child of this.running) child.kill("SIGINT");
  }

  /** Runs a command to its end, whether it succeeds or not. */
  async run(args: readonly string[], { cwd, onLine }: RunOptions = {}): Promise<Outcome> {
    this.interrupted.throwIfAborted();
    const child = spawn(this.program, args, {
      cwd,
      // With Go's default, OpenTofu spends much of a plan collecting garbage.
      env: { GOGC: "400", ...process.env, TF_IN_AUTOMATION: "1" },
      stdio: ["ignore", "pipe", "pipe"],
      // Out of the terminal's reach, so that Ctrl-C does not arrive twice.
      detached: PASSES_SIGNALS,
    });
    this.running.add(child);
    if (onLine) createInterface({ input: child.stdout }).on("line", onLine);
    try {
      const [stdout, stderr] = await Promise.all([
        onLine ? "" : text(child.stdout),
        text(child.stderr),
        once(child, "close"),
      ]);
      return { code: child.exitCode, stdout, stderr };
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      if (code !== "ENOENT" && code !== "EACCES") throw cause;
      const fault = code === "ENOENT" ? "was not found" : "cannot be run";
      throw new UserError(`OpenTofu is needed, and ${this.program} ${fault}. ${HOW_TO_GET}`, { cause });
    } finally {
      this.running.delete(child);
    }
  }
}
