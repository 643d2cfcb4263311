const QUOTES = 'this is not JSON. Text needs straight double quotes, "like this".';
const CUT_SHORT = "the file ends in the middle of a value. Is it cut short?";

const BY_CODE: Readonly<Record<string, string>> = {
  InvalidSymbol: QUOTES,
  PropertyNameExpected: "expected a key in double quotes.",
  CloseBraceExpected: "expected }. Is the file cut short?",
  CloseBracketExpected: "expected ]. Is the file cut short?",
  EndOfFileExpected: "expected the end of the file. Save each response as a file of its own.",
  InvalidEscapeCharacter: "a backslash in text must be written twice.",
  InvalidUnicode: "\\u needs four hexadecimal digits. A backslash in text must be written twice.",
  InvalidCharacter: "this text has a tab or another control character in it. Write a tab as \\t.",
  UnexpectedEndOfString: "this text does not end on its line. Close its quotes, and write a line break as \\n.",
  UnexpectedEndOfComment: "this comment has no end. Close it with */.",
};

/** By how the value that the parser stopped at begins. Only fixed words are quoted: any other may be a secret. */
const BY_START: readonly (readonly [RegExp, (found: string) => string])[] = [
  [/^[-+]?(NaN|Infinity|nan|inf)\b/, (found) => `JSON has no ${found}. Write a number, or null where there is none.`],
  [/^(None|NULL|Null|nil|undefined)\b/, (found) => `JSON has no ${found}. Write null.`],
  [/^(True|TRUE|False|FALSE)\b/, (found) => `JSON has no ${found}. Write ${found.toLowerCase()}.`],
  [/^(\.\.\.|…)/, () => "these dots stand for something that was left out. Give the whole file."],
  [/^#/, () => "JSON has no # comments. Start it with //, or remove it."],
  [/^[\p{Zs}\p{Cf}]/u, () => "a no-break space or another invisible character stands here. Retype it."],
  [/^\p{Cc}/u, () => "a control character stands here, perhaps a terminal's colour code. Save the file without."],
  [
    /^(\+\d|-?\.\d|-?0[\dxob]|-?\d+\.(?!\d)|-?\d[\d.]*[a-df-z_])/i,
    () => "JSON cannot read this number. Write plain digits with no unit, sign or leading zero, or put it in quotes.",
  ],
];

/** In these encodings the second byte of a character can be that of a backslash. */
const HALF_A_CHARACTER =
  "a backslash follows a character outside ASCII. If the file is in Shift-JIS, Big5 or GBK, save it as UTF-8. " +
  "Otherwise write the backslash twice.";

/** The cause of what jsonc-parser calls `code`, in the token of that `length` at `offset`. */
export function explainJsonError(code: string, text: string, offset: number, length: number): string {
  const token = text.slice(offset, offset + length);
  const isLast = text.slice(offset + length).trim() === "";
  if (token.startsWith('"')) {
    const isEscape = code === "InvalidEscapeCharacter" || (code === "UnexpectedEndOfString" && token.includes('\\"'));
    if (isEscape && /[\u00A1-\u02DC\u2013-\u2122]\\/.test(token)) return HALF_A_CHARACTER;
    if (isLast && code === "UnexpectedEndOfString") return CUT_SHORT;
  } else if (token !== "") {
    // The parser reads as much of a number as it can, and stops at the rest.
    const before = /[-\d.]*$/.exec(text.slice(Math.max(0, offset - 40), offset))?.[0] ?? "";
    const value = before + text.slice(offset, offset + 40);
    for (const [pattern, explain] of BY_START) {
      const found = pattern.exec(value)?.[0];
      if (found !== undefined) return explain(found);
    }
    if (text.startsWith("{{", offset - 1)) return "this is a template's placeholder. Give the file that it renders to.";
    if (isLast && ["true", "false", "null"].some((word) => word !== token && word.startsWith(token))) return CUT_SHORT;
  } else if (isLast && /^(Value|Colon|PropertyName)Expected$/.test(code)) return CUT_SHORT;
  return BY_CODE[code] ?? `${code.replace(/\B[A-Z]/g, " $&").toLowerCase()}.`;
}
