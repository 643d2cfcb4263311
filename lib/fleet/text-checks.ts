import { GUESTINFO_KEYS } from "../guest/guestinfo";
import { segmentsOf, storedName } from "../vsphere-name";
import { LOOKS_LIKE_TOKEN, looksLikeToken, STRING_TOKEN } from "./token-markers";
import type { VmOptions } from "./vm-options";

const MAX_NAME_BYTES = 80;

export type TextField = readonly [field: string, text: string | undefined];

/** Finds text that would not reach vCenter unchanged. Each method gives a message for each problem. */
export class TextChecks {
  /** @param isToken - whether text of the form of a token is one that the app made */
  constructor(private readonly isToken: (text: string) => boolean = () => false) {}

  fields(fields: Iterable<TextField>): string[] {
    const problems: string[] = [];
    for (const [field, text] of fields) {
      const problem = text && this.problemOf(text);
      if (problem) problems.push(`${field} ${problem}.`);
    }
    return problems;
  }

  name(name: string): string[] {
    const problems = this.fields([["name", name]]);
    const bytes = Buffer.byteLength(storedName(name));
    if (!looksLikeToken(name) && (bytes < 1 || bytes > MAX_NAME_BYTES)) {
      problems.push(`name takes ${bytes} bytes, where / \\ and % take three each. Keep it to 1 to ${MAX_NAME_BYTES}.`);
    }
    return problems;
  }

  // The provider uses a folder's path both as a name and as a pattern, so no escape would serve.
  folder(folder = ""): string[] {
    const problems = this.fields([["folder", folder]]);
    if (problems.length > 0 || looksLikeToken(folder)) return problems;
    const misread = segmentsOf(folder).some((name) => /[*?[\\%]|^\.\.?$/.test(name));
    return misread
      ? [`folder "${folder}" cannot be found by the provider. Leave out * ? [ \\ % and the names . and ..`]
      : [];
  }

  options({ note, extraConfig = {} }: VmOptions): string[] {
    const problems = this.fields([["note", note]]);
    for (const [key, value] of Object.entries(extraConfig)) {
      problems.push(
        ...this.fields([
          [`extraConfig key ${JSON.stringify(key)}`, key],
          [`extraConfig ${key}`, value],
        ]),
      );
      if (GUESTINFO_KEYS.includes(key.toLowerCase())) {
        problems.push(
          `extraConfig sets ${key}, which is written from \`guest\`. Set it there. ` +
            "The library makes the guestinfo keys itself, so take this one out of `extraConfig`.",
        );
      }
    }
    return problems;
  }

  private problemOf(text: string): string | undefined {
    if (looksLikeToken(text.replace(STRING_TOKEN, (token) => (this.isToken(token) ? "" : token))))
      return LOOKS_LIKE_TOKEN;
    if (/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(text)) return "holds a control character. Remove it";
    if (text !== text.normalize("NFC"))
      return "is not in Unicode's composed form, which OpenTofu stores. Type it again";
    return undefined;
  }
}
