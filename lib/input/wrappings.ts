import { UserError } from "../user-error";
import { problemAt } from "./syntax";

/** What gets into a file on its way, and makes a parser blame something else. */
const WRAPPINGS: readonly (readonly [RegExp, string])[] = [
  [/^<{7}( |$)/m, "this is an unresolved merge conflict. Resolve it, or write the file anew."],
  [/^(```|~~~)/m, "this is a Markdown code fence. Remove both fences, and any text outside them."],
  [/^HTTP\/[\d.]+ \d{3}/, "these are HTTP headers. Save the body alone: run curl without -i."],
  [/^version https:\/\/git-lfs\./, "this is a Git LFS pointer, and not the file itself. Run `git lfs pull`."],
];

/** Parses a text. Where that fails and something other than data is in it, that is named as the cause. */
export function namingWrappings<T>(text: string, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (error) {
    for (const [pattern, message] of error instanceof UserError ? WRAPPINGS : []) {
      const offset = text.search(pattern);
      if (offset >= 0) throw problemAt(text, offset, message);
    }
    throw error;
  }
}
