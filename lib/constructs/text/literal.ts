import { Tokenization } from "cdktf";

const TEMPLATE_OPENER = /([$%])\{(?!TfToken\[)/g;
const TOKEN_MARKER = /[$#&]\{TfToken\[|^(String|Any) Map Token Value$/;
const STRING_TOKEN = /\$\{TfToken\[[\w.:-]+\]\}/g;
const LARGE_NEGATIVE = /-[\d.]+e\+?\d+/gi;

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

export const LOOKS_LIKE_TOKEN = "holds what cdktf takes for one of its tokens. Reword it";

/** Text from NetBox must hold no token at all: one could name the vSphere password. */
export function looksLikeToken(text: string): boolean {
  return TOKEN_MARKER.test(text) || (text.match(LARGE_NEGATIVE)?.some(isNumberToken) ?? false);
}

/** One message for each of these fields whose text would not reach vCenter unchanged. */
export function textFaults(fields: Iterable<readonly [field: string, text: string | undefined]>): string[] {
  const faults: string[] = [];
  for (const [field, text] of fields) {
    const fault = text && faultOf(text);
    if (fault) faults.push(`${field} ${fault}.`);
  }
  return faults;
}

function faultOf(text: string): string | undefined {
  if (looksLikeToken(text.replace(STRING_TOKEN, (token) => (isRealToken(token) ? "" : token)))) return LOOKS_LIKE_TOKEN;
  if (/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(text)) return "holds a control character. Remove it";
  if (text !== text.normalize("NFC")) return "is not in Unicode's composed form, which OpenTofu stores. Type it again";
  return undefined;
}

function isRealToken(text: string): boolean {
  try {
    return Tokenization.reverseString(text).tokens.length > 0;
  } catch {
    return false;
  }
}

// cdktf hides number tokens in this range, and finds them inside text as well.
function isNumberToken(digits: string): boolean {
  const value = parseFloat(digits);
  return value < -1.8e289 && value > -2e289;
}
