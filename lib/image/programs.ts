import { spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../user-error";

/** Each program's package on Debian or Ubuntu, on Fedora or RHEL, and on FreeBSD. */
const PACKAGES = {
  bsdtar: ["libarchive-tools", "bsdtar", "libarchive"],
  gpg: ["gnupg", "gnupg2", "gnupg"],
  "qemu-img": ["qemu-utils", "qemu-img", "qemu-tools"],
  "qemu-system-x86_64": ["qemu-system-x86", "qemu-system-x86-core", "qemu-nox11"],
  ssh: ["openssh-client", "openssh-clients", "openssh-portable"],
  "ssh-keygen": ["openssh-client", "openssh", "openssh-portable"],
  xorriso: ["xorriso", "xorriso", "xorriso"],
  xz: ["xz-utils", "xz", "xz"],
} as const;

export type Program = keyof typeof PACKAGES;

/** Names every missing program at once, with its package. Call it before any work starts. */
export function requirePrograms(programs: readonly Program[]): void {
  const missing = [...new Set(programs)].filter((program) => !isOnPath(program));
  if (missing.length === 0) return;
  const lines = missing.map((program) => {
    const [debian, fedora, freebsd] = PACKAGES[program];
    return `  ${program}: install ${debian} (Debian, Ubuntu), ${fedora} (Fedora, RHEL) or ${freebsd} (FreeBSD)`;
  });
  throw new UserError([`${missing.length === 1 ? "A program is" : "Programs are"} not on PATH:`, ...lines].join("\n"));
}

function isOnPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return statSync(join(folder, program)).isFile();
    } catch {
      return false;
    }
  });
}

export interface ProgramOptions {
  /** Ends the program. The promise rejects with the signal's reason, and only once the program is gone. */
  readonly signal?: AbortSignal;
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
  /** Sees both output streams as they arrive. */
  readonly onOutput?: (text: string) => void;
}

export interface Outcome {
  /** Null where a signal ended the program. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end, whether it succeeds or not. */
export async function attemptProgram(
  program: Program,
  args: readonly string[],
  { signal, cwd, env, input, onOutput }: ProgramOptions = {},
): Promise<Outcome> {
  signal?.throwIfAborted();
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      output[stream] += text;
      onOutput?.(text);
    });
  }
  // A program may end without reading its input; its exit code tells the rest.
  child.stdin.on("error", () => undefined).end(input);

  // All of them work on scratch files, so none needs the chance to tidy up, and none can refuse to go.
  const kill = (): void => void child.kill("SIGKILL");
  signal?.addEventListener("abort", kill);
  process.on("exit", kill);
  try {
    const code = await new Promise<number | null>((resolve, reject) => child.on("close", resolve).on("error", reject));
    signal?.throwIfAborted();
    return { code, ...output };
  } finally {
    signal?.removeEventListener("abort", kill);
    process.off("exit", kill);
  }
}

/** Runs a program and gives its standard output, or throws with the end of what it printed. */
export async function runProgram(program: Program, args: readonly string[], options?: ProgramOptions): Promise<string> {
  const { code, stdout, stderr } = await attemptProgram(program, args, options);
  if (code === 0) return stdout;
  const ending = code === null ? "was killed" : `failed with status ${code}`;
  throw new UserError(`${program} ${ending}:\n${lastLines(stderr.trim() || stdout)}`);
}

/** The end of a log, indented, and without the control sequences that would act on the reader's terminal. */
export function lastLines(log: string, count = 30): string {
  return stripVTControlCharacters(log.slice(-20_000))
    .split(/[\r\n]+/)
    .map((line) => line.replace(/\p{Cc}/gu, " ").trimEnd())
    .filter(Boolean)
    .slice(-count)
    .map((line) => `  ${line}`)
    .join("\n");
}
