import { spawn } from "node:child_process";
import { once } from "node:events";
import type { RunOptions } from "./run";

/* eslint-disable no-control-regex */
const UP_TO_ERASURE = /^.*(?:\r\x1b\[K|\x1b\[0J)/s;
const CURSOR_MOVES = /\r|\x1b\[\d*[A-K]/g;
/* eslint-enable no-control-regex */

export interface TerminalOptions extends Pick<RunOptions, "cwd" | "env"> {
  /** What to type, once this prompt has appeared. */
  readonly reply?: { readonly prompt: string; readonly text: string };
}

export interface Screen {
  readonly code: number | null;
  /** Both streams as a person sees them: in order, with their colours, and without the lines that were written over. */
  readonly text: string;
}

/** Runs a shell command to its end on a pseudo-terminal, which util-linux's `script` provides. */
export async function inTerminal(command: string, { cwd, env, reply }: TerminalOptions = {}): Promise<Screen> {
  const args = ["--quiet", "--return", "--command", `stty cols 200 rows 50; ${command}`, "/dev/null"];
  const child = spawn("script", args, { cwd, env: { ...process.env, SHELL: "/bin/sh", TERM: "xterm", ...env } });
  let printed = "";
  child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    printed += chunk;
    if (!reply || !printed.includes(reply.prompt)) return;
    child.stdin.write(`${reply.text}\r`);
    reply = undefined;
  });
  await once(child, "close");
  const lines = printed.split("\n").map((line) => line.replace(UP_TO_ERASURE, "").replace(CURSOR_MOVES, ""));
  return { code: child.exitCode, text: lines.join("\n").trimEnd() };
}
