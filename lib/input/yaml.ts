import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLMap,
} from "yaml";
import type { UserError } from "../user-error";
import { INPUT_LIMITS } from "./limits";
import { measure } from "./measure";
import { describeDuplicateKey, problemAt, setKey, TOO_DEEP } from "./syntax";
import { isFields, toList } from "./values";

const BATCH_CHARACTERS = 2 ** 15;
/** A long text counts as many values toward the limit on aliases. */
const CHARACTERS_IN_A_VALUE = 32;

/** The values of the documents in a YAML text. */
export function parseYaml(text: string): unknown[] {
  return new YamlReader(text.replace(/\r\n?/g, "\n")).read();
}

/**
 * Where a long list or keyed map can be cut between two VMs. The parser's tree is a hundred times the size of its
 * text, so a large fleet only fits into memory a batch at a time.
 */
function batchStarts(text: string): number[] {
  const first = /^(?!#|---\s*$).*\S.*/m.exec(text);
  const starts = [0];
  if (!first || /^(---|\.\.\.|%)/m.test(text.slice(first.index))) return starts;
  const entry = /^-(\s|$)/.test(first[0]) ? /^-\s/gm : /^[\w"']/.test(first[0]) ? /^["']?\d+["']?:\s/gm : undefined;
  for (let from = first.index; entry;) {
    entry.lastIndex = from + BATCH_CHARACTERS;
    const next = entry.exec(text);
    if (!next) break;
    starts.push((from = next.index));
  }
  return starts;
}

/** Turns the parser's nodes into values, with anchors that last from one batch to the next. */
class YamlReader {
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private batchStart = 0;
  private values = 0;
  private valuesFromAliases = 0;

  constructor(private readonly text: string) {}

  read(): unknown[] {
    const starts = batchStarts(this.text);
    const documents = starts.length === 1 ? this.parse(0).map((node) => this.toValue(node, 1)) : [this.join(starts)];
    if (documents.some((value) => measure(value).tooDeep)) throw problemAt(this.text, 0, `its aliases are ${TOO_DEEP}`);
    return documents.filter((value) => value !== null);
  }

  private join(starts: readonly number[]): unknown {
    const map: Record<string, unknown> = {};
    const list: unknown[] = [];
    starts.forEach((start, index) => {
      const [node = null] = this.parse(start, starts[index + 1]);
      if (isMap(node)) this.toMap(node, 1, map);
      else list.push(...toList(this.toValue(node, 1)));
    });
    if (list.length > 0 && Object.keys(map).length > 0)
      throw problemAt(this.text, 0, "this is half list, half map. Start every VM with a dash, or give every VM a key.");
    return list.length > 0 ? list : map;
  }

  private parse(start: number, end = this.text.length): (ParsedNode | null)[] {
    this.batchStart = start;
    if (end - start > INPUT_LIMITS.yamlCharactersAtOnce) {
      throw this.problem(0, "too much YAML in one piece. Start each VM at the margin, or save the file as JSON.");
    }
    // Its own search for repeated keys takes quadratic time.
    const documents = new Composer({ uniqueKeys: false }).compose(this.tokens(this.text.slice(start, end)));
    return Array.from(documents, ({ errors: [error], contents }) => {
      if (!error) return contents;
      const nearby = this.text.slice(start + error.pos[0], start + error.pos[1]);
      const message = nearby.includes("\u00A0") ? "a no-break space stands where a space belongs" : error.message;
      throw this.problem(error.pos[0], `${message}.`);
    });
  }

  /** Stops at the first sign of endless nesting, before a tree is built of it. */
  private *tokens(batch: string): Generator<CST.Token> {
    const parser = new Parser();
    for (const lexeme of new Lexer().lex(batch)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > 2 * INPUT_LIMITS.nesting) throw this.problem(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  private toValue(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (isAlias(node)) return this.resolve(node.source, node.range[0]);
    if (node.tag?.startsWith("!") && node.tag !== "!") {
      throw this.problem(node.range[0], `the tag ${node.tag} is not supported. Write the value itself.`);
    }
    const before = this.values++;
    let value: unknown;
    if (isScalar(node)) {
      value = scalarValue(node);
      this.values += Math.floor(node.source.length / CHARACTERS_IN_A_VALUE);
    } else if (depth > INPUT_LIMITS.nesting) throw this.problem(node.range[0], TOO_DEEP);
    else if (isSeq(node)) value = node.items.map((item) => this.toValue(item, depth + 1));
    else value = this.toMap(node, depth, {});
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.values - before });
    return value;
  }

  private toMap(node: YAMLMap.Parsed, depth: number, map: Record<string, unknown>): Record<string, unknown> {
    const merged: unknown[] = [];
    for (const pair of node.items) {
      const name = this.toValue(pair.key, depth + 1);
      if (typeof name === "object" && name !== null) throw this.problem(pair.key.range[0], "a key must be text.");
      const key = String(name);
      const value = this.toValue(pair.value, depth + 1);
      if (key === "<<") merged.push(...toList(value));
      else if (Object.hasOwn(map, key)) throw this.problem(pair.key.range[0], describeDuplicateKey(key));
      else setKey(map, key, value);
    }
    for (const other of merged) {
      if (!isFields(other))
        throw this.problem(
          node.range[0],
          "<< can merge only maps. Give it the alias of a map, or a list of such aliases.",
        );
      for (const [key, value] of Object.entries(other)) if (!Object.hasOwn(map, key)) setKey(map, key, value);
    }
    return map;
  }

  private resolve(name: string, offset: number): unknown {
    const anchor = this.anchors.get(name);
    if (!anchor) throw this.problem(offset, "no anchor of this name comes before. If this is text, put it in quotes.");
    this.values += anchor.size;
    this.valuesFromAliases += anchor.size;
    if (this.valuesFromAliases > INPUT_LIMITS.valuesFromYamlAliases) {
      throw this.problem(
        offset,
        `aliases expand to more than ${INPUT_LIMITS.valuesFromYamlAliases} values. ` +
          "Look for aliases that nest in each other, and write those values out.",
      );
    }
    return anchor.value;
  }

  private problem(offset: number, message: string): UserError {
    return problemAt(this.text, this.batchStart + offset, message);
  }
}

/** As a number, Ubuntu `24.10` would become 24.1 and the service `0310` 310, so these stay text. */
function scalarValue({ value, source }: Scalar.Parsed): unknown {
  return typeof value === "number" && String(value) !== source ? source : value;
}
