import type { Problem } from "../../inventory/problem";
import { printable } from "../../printable";

export type Style = (format: "bold" | "dim" | "red" | "yellow", text: string) => string;

export const plain: Style = (_format, text) => text;

/** As `printable`, for text whose line breaks are ours. */
export function printableLines(text: string): string {
  return text
    .split("\n")
    .map((line) => printable(line.replaceAll("\t", "  ")))
    .join("\n");
}

export function printableProblem({ vm, where, message }: Problem): Problem {
  return {
    vm: vm && { id: vm.id, name: printable(vm.name), url: vm.url && printable(vm.url) },
    where: where && printable(where),
    message: printableLines(message),
  };
}

/** JSON itself leaves some control characters as they are. Their escapes parse to the same value. */
export function jsonText(value: unknown): string {
  return printableLines(JSON.stringify(value, undefined, 2));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
