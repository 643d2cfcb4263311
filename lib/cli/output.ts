import { styleText } from "node:util";
import { jsonText, plain, printableLines, type Style } from "./views/terminal-text";

/** Colours only on a terminal that wants them. */
export function stdoutStyle(): Style {
  return process.stdout.isTTY && process.stdout.hasColors() ? (format, text) => styleText(format, text) : plain;
}

export function writeJson(value: unknown): void {
  process.stdout.write(`${jsonText(value)}\n`);
}

/** Tells the user something that is not the command's data. */
export function note(text: string): void {
  process.stderr.write(`${printableLines(text)}\n`);
}

/** Rewrites one line of a terminal. An empty one clears it. */
export function showProgressLine(line: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}`);
}
