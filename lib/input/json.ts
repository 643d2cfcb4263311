import type * as Jsonc from "jsonc-parser";
import { explainJsonError } from "./json-errors";
import { INPUT_LIMITS } from "./limits";
import { measure } from "./measure";
import { describeDuplicateKey, problemAt, setKey, TOO_DEEP } from "./syntax";
import { namingWrappings } from "./wrappings";

/** JSON with comments and trailing commas, but with no key twice. */
export function parseJson(text: string): unknown {
  const keys = countKeys(text);
  try {
    const value: unknown = keys === undefined ? undefined : JSON.parse(text);
    // JSON.parse is many times as fast, but keeps quiet about a repeated key: then the text has more than the value.
    if (measure(value).keys === keys) return value;
  } catch {
    // It has comments, or a problem whose place is yet to be found.
  }
  return namingWrappings(text, parseWithPositions);
}

const QUOTE = 0x22;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_MAP = 0x7b;
const CLOSE_MAP = 0x7d;

/** Counts the colons outside strings. Gives up on text that is nested too deep. */
function countKeys(json: string): number | undefined {
  let keys = 0;
  let depth = 0;
  let quoted = false;
  for (let index = 0; index < json.length; index++) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) quoted = !quoted;
    else if (quoted) index += code === BACKSLASH ? 1 : 0;
    else if (code === COLON) keys++;
    else if (code === CLOSE_LIST || code === CLOSE_MAP) depth--;
    else if ((code === OPEN_LIST || code === OPEN_MAP) && ++depth > INPUT_LIMITS.nesting) return undefined;
  }
  return keys;
}

function parseWithPositions(text: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few files need it
  const { visit, printParseErrorCode } = require("jsonc-parser") as typeof Jsonc;
  const root: unknown[] = [];
  const outer: (unknown[] | Record<string, unknown>)[] = [];
  let current: unknown[] | Record<string, unknown> = root;
  let key = "";

  const add = (value: unknown): void => {
    if (Array.isArray(current)) current.push(value);
    else setKey(current, key, value);
  };
  const enter = (container: typeof current, offset: number): void => {
    if (outer.length >= INPUT_LIMITS.nesting) throw problemAt(text, offset, TOO_DEEP);
    add(container);
    outer.push(current);
    current = container;
  };
  const leave = (): void => {
    current = outer.pop() ?? root;
  };

  const visitor: Jsonc.JSONVisitor = {
    onObjectBegin: (offset) => enter({}, offset),
    onArrayBegin: (offset) => enter([], offset),
    onObjectEnd: leave,
    onArrayEnd: leave,
    onLiteralValue: add,
    onObjectProperty(name, offset) {
      if (Object.hasOwn(current, name)) throw problemAt(text, offset, describeDuplicateKey(name));
      key = name;
    },
    onError(code, offset, length) {
      throw problemAt(text, offset, explainJsonError(printParseErrorCode(code), text, offset, length));
    },
  };
  visit(text, visitor, { allowTrailingComma: true });
  return root[0];
}
