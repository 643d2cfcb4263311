/** cdktf's placeholders for values that only OpenTofu knows: strings, lists, maps and numbers. */
const TOKEN = /[$#&]\{TfToken\[|-\d\.\d{10,16}e\+289/;
const PRIVATE_KEY = /-----BEGIN [A-Z0-9 ]*PRIVATE KEY|PuTTY-User-Key-File-/;
const NOT_TEXT = /[\0\p{Surrogate}]/u;

/** Why a text may not go to a guest, wherever it stands. The answer never quotes it. */
export function textProblem(text: string): string | undefined {
  if (TOKEN.test(text)) return "holds a cdktf token, but a guest is rendered during synthesis. Give a plain value.";
  if (PRIVATE_KEY.test(text)) {
    return "holds a private key, which every reader of guestinfo or the state would get. Give only public keys.";
  }
  if (NOT_TEXT.test(text)) return "holds a NUL or half of a surrogate pair, which is not text. Remove it.";
  return undefined;
}

export interface TextProblem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

/** The problems of every text in a value, keys included. */
export function textProblems(value: unknown, path: readonly PropertyKey[] = []): TextProblem[] {
  if (typeof value === "string" || typeof value === "number") {
    const message = textProblem(String(value));
    return message ? [{ path, message }] : [];
  }
  if (typeof value !== "object" || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item, index) => textProblems(item, [...path, index]));
  return Object.entries(value).flatMap(([key, item]) => [
    ...textProblems(key, path),
    ...textProblems(item, [...path, key]),
  ]);
}
