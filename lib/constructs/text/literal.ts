const TEMPLATE_OPENER = /([$%])\{(?!TfToken\[)/g;
const TOKEN_MARKER = /[$#&]\{TfToken\[|^(String|Any) Map Token Value$/;
const LARGE_NEGATIVE = /-[\d.]+e\+?\d+/gi;

/** Keeps OpenTofu from reading `${` and `%{` in the text as a template. cdktf's tokens stay tokens. */
export function literal(text: string): string {
  return text.replace(TEMPLATE_OPENER, (opener, sign: string) => sign + opener);
}

/** OpenTofu reads a map's keys as templates too. */
export function literalMap(map: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [literal(key), literal(value)]));
}

/** Why text that holds no real token would not reach vCenter unchanged, if it would not. */
export function whyNotLiteral(text: string): string | undefined {
  if (TOKEN_MARKER.test(text) || text.match(LARGE_NEGATIVE)?.some(isNumberToken)) {
    return "holds what cdktf takes for one of its tokens. Reword it";
  }
  if (/(?![\t\n])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(text)) return "holds a control character. Remove it";
  if (text !== text.normalize("NFC")) return "is not in Unicode's composed form, which OpenTofu stores. Type it again";
  return undefined;
}

// cdktf hides number tokens in this range, and finds them inside text as well.
function isNumberToken(digits: string): boolean {
  const value = parseFloat(digits);
  return value < -1.8e289 && value > -2e289;
}
