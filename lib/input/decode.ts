import { isUtf8 } from "node:buffer";
import type * as Iconv from "iconv-lite";
import { UserError } from "../user-error";
import { problemAt } from "./syntax";

/** Told by a byte-order mark, or by the zero bytes of a first character in ASCII. */
const WIDE_ENCODINGS = [
  ["utf-32le", /^(fffe|..00)0000/],
  ["utf-32be", /^0000(feff|00..)/],
  ["utf-16le", /^(fffe|..00)/],
  ["utf-16be", /^(feff|00..)/],
] as const;

/** The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, without its byte-order mark. */
export function decode(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  const wide = WIDE_ENCODINGS.find(([, pattern]) => pattern.test(start))?.[0];
  const text = wide ? iconv().decode(bytes, wide) : decodeNarrow(bytes);
  return text.replace(/^\uFEFF+/, "");
}

function decodeNarrow(bytes: Buffer): string {
  if (bytes.includes(0)) throw new UserError("it is not a text file. Give JSON or YAML, unpacked.");
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  if (isShiftJis(bytes)) {
    throw problemAt(text, text.indexOf("\uFFFD"), "the file seems to be in Shift-JIS. Save it as UTF-8.");
  }
  const western = iconv().decode(bytes, "windows-1252");
  // Text that is partly UTF-8, or in another script, would turn into other names.
  if (/[\u0080-\uFFFC]/.test(text) || /[\u00A1-\u00FF]{4}|\uFFFD/.test(western)) {
    const message = "the file is neither all UTF-8 nor Windows-1252. Check this text, and save the file as UTF-8.";
    throw problemAt(text, text.indexOf("\uFFFD"), message);
  }
  return western;
}

/** First bytes of kanji that are neither a letter, a quotation mark nor a dash in Windows-1252. */
const TELLING = String.raw`[\x88\x89\x8b\x8d\x8f\x90\x95\x98\x9b\x9d]`;

/** What is common in Shift-JIS, and spells nothing in Windows-1252. */
const JAPANESE_BYTES = new RegExp(
  [
    String.raw`\x83[@-\x96]`, // Katakana
    String.raw`(\x82[\x9f-\xf1]){2}`, // Hiragana
    String.raw`[\x88-\x9f][@-\xfc]${TELLING}[@-\xfc]|${TELLING}[@-\xfc][\x88-\x9f][@-\xfc]`, // Two kanji
    String.raw`${TELLING}\\[^"\\/bfnrtu]`, // One that ends in a backslash, which is no escape
  ].join("|"),
);

function isShiftJis(bytes: Buffer): boolean {
  return JAPANESE_BYTES.test(bytes.toString("latin1")) && !iconv().decode(bytes, "shift_jis").includes("\uFFFD");
}

function iconv(): typeof Iconv {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few files need it
  return require("iconv-lite") as typeof Iconv;
}
