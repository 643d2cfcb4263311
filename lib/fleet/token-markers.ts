const TOKEN_MARKER = /[$#&]\{TfToken\[|^(String|Any) Map Token Value$/;
const LARGE_NEGATIVE = /-[\d.]+e\+?\d+/gi;

export const STRING_TOKEN = /\$\{TfToken\[[\w.:-]+\]\}/g;
export const LOOKS_LIKE_TOKEN = "holds what cdktf takes for one of its tokens. Reword it";

/** Text from NetBox must hold no token at all: one could name the vSphere password. */
export function looksLikeToken(text: string): boolean {
  return TOKEN_MARKER.test(text) || (text.match(LARGE_NEGATIVE)?.some(isNumberToken) ?? false);
}

/** For text that is only shown, such as a problem that quotes a record. */
export function withoutTokens(text: string): string {
  return looksLikeToken(text) ? `${text.replace(/TfToken\[/g, "TfToken [").replace(/-(?=[\d.]+e)/gi, "- ")} ` : text;
}

// cdktf hides number tokens in this range, and finds them inside text as well.
function isNumberToken(digits: string): boolean {
  const value = parseFloat(digits);
  return value < -1.8e289 && value > -2e289;
}
