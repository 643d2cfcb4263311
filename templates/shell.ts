/** Stands for a newline inside a quoted value, so that indenting a fragment cannot alter the value. */
const QUOTED_NEWLINE = "\0";
const BARE_WORD = /^[\w@%+:,./-]+$/;
const UNPRINTABLE_RUN = /([^\n -~]+)/;

/** POSIX shell code whose values are already quoted. Make one with {@link sh}. */
export class Shell {
  private constructor(
    /** @internal */
    readonly code: string,
  ) {}

  /** Takes text as code, unquoted. Never pass it anything that came from NetBox. */
  static verbatim(code: string): Shell {
    refuseNul(code);
    // Kept from being indented, which would break here-documents.
    return new Shell(code.replaceAll("\n", QUOTED_NEWLINE));
  }

  /** Joins fragments, one a line unless told otherwise, and leaves out the absent and the empty. */
  static join(fragments: readonly (Shell | false | undefined)[], separator = "\n"): Shell {
    const codes = fragments.flatMap((fragment) => (fragment && fragment.code ? [fragment.code] : []));
    return new Shell(codes.join(separator));
  }

  /** @internal */
  static assemble(code: string): Shell {
    return new Shell(code);
  }

  /** The code, as a shell reads it. */
  toString(): string {
    return this.code.replaceAll(QUOTED_NEWLINE, "\n");
  }
}

/** Text and numbers become one word each, a list of them several words, and `false` or `undefined` nothing. */
export type ShellValue = string | number | readonly string[] | Shell | false | undefined;

/**
 * Writes shell code. Values are quoted, nested fragments are indented to match, and a line that holds
 * only an empty value is dropped. Backslashes stay as typed, except in `\${` and before a backtick.
 */
export function sh(strings: TemplateStringsArray, ...values: readonly ShellValue[]): Shell {
  const literals = dedented(strings);
  let code = literals[0] ?? "";
  values.forEach((value, index) => {
    const text = render(value);
    const next = literals[index + 1] ?? "";
    const line = code.slice(code.lastIndexOf("\n") + 1);
    const indent = /^ */.exec(line)?.[0] ?? "";
    if (text === "" && line === indent && next.startsWith("\n")) {
      code = code.slice(0, code.length - line.length) + next.slice(1);
    } else {
      code += (indent ? text.replace(/\n(?=[^\n])/g, `\n${indent}`) : text) + next;
    }
  });
  return Shell.assemble(code.trimEnd());
}

/** One shell word that expands to exactly `text`, in printable ASCII, which no transport or locale alters. */
export function quote(text: string): string {
  refuseNul(text);
  if (BARE_WORD.test(text)) return text;
  if (text === "") return "''";
  return text
    .split(UNPRINTABLE_RUN)
    .map((run, index) => (index % 2 ? `"$(printf '${octal(run)}')"` : run && `'${run.replaceAll("'", `'\\''`)}'`))
    .join("");
}

function render(value: ShellValue): string {
  if (value === undefined || value === false) return "";
  if (value instanceof Shell) return value.code;
  if (typeof value === "object") return value.map(render).join(" ");
  return quote(String(value)).replaceAll("\n", QUOTED_NEWLINE);
}

function octal(text: string): string {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

function refuseNul(text: string): void {
  if (text.includes("\0")) throw new RangeError("A shell script cannot hold a NUL character. Remove it.");
}

const dedentedTemplates = new WeakMap<TemplateStringsArray, readonly string[]>();

function dedented(strings: TemplateStringsArray): readonly string[] {
  let literals = dedentedTemplates.get(strings);
  if (!literals) {
    const margin = /^\n( *)/.exec(strings.raw[0] ?? "")?.[1] ?? "";
    literals = strings.raw.map((raw, index) => {
      const text = raw.replaceAll(`\n${margin}`, "\n").replace(/\\(\$\{|`)/g, "$1");
      return index === 0 ? text.replace(/^\n/, "") : text;
    });
    dedentedTemplates.set(strings, literals);
  }
  return literals;
}
