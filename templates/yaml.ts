// YAML libraries leave non-ASCII text unescaped, and are too slow to run once for each of many thousand VMs.

const PLAIN_KEY = /^(?!(?:y|n|yes|no|on|off|true|false|null)$)[a-z_][\w-]*$/i;
const LITERAL_BLOCK = /^[!-~][\n -~]*[!-~]\n$/;

/** A mapping as block YAML in printable ASCII, which YAML 1.1 (cloud-init's) and 1.2 read alike. */
export function yaml(mapping: Readonly<Record<string, unknown>>): string {
  return lines(mapping, "");
}

function lines(collection: object, indent: string): string {
  const inner = `${indent}  `;
  if (Array.isArray(collection)) {
    const item = (value: unknown): string =>
      isFilled(value) ? lines(value, inner).slice(inner.length) : scalar(value, inner);
    return collection.map((value) => `${indent}- ${item(value)}`).join("");
  }
  let text = "";
  for (const [key, value] of Object.entries(collection)) {
    if (value === undefined) continue;
    text += `${indent}${PLAIN_KEY.test(key) ? key : quoted(key)}:`;
    text += isFilled(value) ? `\n${lines(value, inner)}` : ` ${scalar(value, inner)}`;
  }
  return text;
}

function isFilled(value: unknown): value is object {
  return typeof value === "object" && value !== null && Object.values(value).some((item) => item !== undefined);
}

function scalar(value: unknown, indent: string): string {
  if (typeof value === "string") {
    return LITERAL_BLOCK.test(value) ? `|\n${value.replace(/^(?=.)/gm, indent)}` : `${quoted(value)}\n`;
  }
  // In YAML 1.1, 1e+21 is text and 1.0e+21 a number.
  return `${JSON.stringify(value ?? null).replace(/^(-?\d+)e/, "$1.0e")}\n`;
}

/** Unlike JSON, cloud-init's parser does not join surrogate pairs. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}
