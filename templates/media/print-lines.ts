import { sh, Shell } from "../shell";

/** A command that prints `text`. Unlike in a here-document, no line of the text can start a line of the script. */
export function printLines(text: string): Shell {
  const words = text.replace(/\n$/, "").split("\n");
  return Shell.join([sh`printf '%s\n'`, ...words.map((line) => sh`${line}`)], " \\\n  ");
}

/** shellcheck takes a `$` or a backslash in quoted text for a mistake. */
export const QUOTED_TEXT_IS_MEANT = sh`# shellcheck disable=SC1003,SC2016,SC2088`;
