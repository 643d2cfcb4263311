import { Tokenization } from "cdktf";

const TEMPLATE_OPENER = /([$%])\{(?!TfToken\[)/g;

/** Keeps OpenTofu from reading `${` and `%{` in the text as a template. cdktf's tokens stay tokens. */
export function literal(text: string): string {
  const escaped = text.replace(TEMPLATE_OPENER, (opener, sign: string) => sign + opener);
  // After a lone carriage return HCL stops reading escapes. A sign just before it would escape the expression.
  return !text.includes("\r") ? escaped : escaped.replace(/[$]*\r(?!\n)/g, (run) => `\${${JSON.stringify(run)}}`);
}

/** OpenTofu reads a map's keys as templates too. */
export function literalMap(map: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [literal(key), literal(value)]));
}

/** Whether text of the form of a token is one that this app made. */
export function isRealToken(text: string): boolean {
  try {
    return Tokenization.reverseString(text).tokens.length > 0;
  } catch {
    return false;
  }
}
