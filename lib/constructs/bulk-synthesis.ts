import { DefaultTokenResolver, StringConcat, Tokenization, type TerraformElement, type TerraformStack } from "cdktf";
import type { BlockJson } from "./blocks";

// cdktf resolves every key and value of a stack three times over, which is most of a large fleet's synthesis.
// A stack can instead take its VMs' blocks aside, and give cdktf's resolver only the values that may hold a token.

const takers = new WeakMap<TerraformStack, (blocks: BlockJson) => void>();

/** What an element's `toTerraform` returns: its blocks, unless its stack takes them. */
export function offerAside(element: TerraformElement, blocks: BlockJson): BlockJson {
  const take = takers.get(element.cdktfStack);
  if (!take) return blocks;
  const { resource, data, variable, ...rest } = blocks;
  take({ resource, data, variable });
  return rest;
}

/** Runs cdktf's preparing pass, whose only result is the references between stacks. */
export function prepareInBulk(stack: TerraformStack, pass: () => void): void {
  whileTaking(stack, resolverFor(stack, true), pass);
}

/** Runs the pass that gives the stack's JSON. */
export function renderInBulk(stack: TerraformStack, pass: () => BlockJson): BlockJson {
  const resolve = resolverFor(stack, false);
  const taken: Sections[] = [];
  const json = whileTaking(stack, (blocks) => taken.push(resolve(blocks) as Sections), pass);
  for (const [kind, types] of taken.flatMap((blocks) => Object.entries(blocks))) {
    const section = (json[kind] ??= {}) as Sections[string];
    for (const [type, named] of Object.entries(types)) Object.assign((section[type] ??= {}), named);
  }
  return json;
}

/** Blocks by kind, type and name. */
type Sections = Record<string, Record<string, BlockJson>>;

function whileTaking<T>(stack: TerraformStack, take: (blocks: BlockJson) => void, pass: () => T): T {
  takers.set(stack, take);
  try {
    return pass();
  } finally {
    takers.delete(stack);
  }
}

function resolverFor(scope: TerraformStack, preparing: boolean): (value: unknown) => unknown {
  const options = { scope, preparing, resolver: new DefaultTokenResolver(new StringConcat()) };
  const known = new Map<unknown, unknown>();
  const byCdktf = (value: unknown): unknown => {
    if (!known.has(value)) known.set(value, Tokenization.resolve(value, options));
    return known.get(value);
  };

  return function resolve(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return mayBeToken(value) ? byCdktf(value) : value;
    if (Array.isArray(value)) {
      return value.some(mayBeToken) ? byCdktf(value) : value.map(resolve).filter((item) => item !== undefined);
    }
    if (value.constructor !== Object || Tokenization.isResolvable(value)) return byCdktf(value);

    const resolved: BlockJson = {};
    for (const key in value) {
      const item = (value as BlockJson)[key];
      if (item === undefined) continue;
      if (mayBeToken(key)) return byCdktf(value);
      const result = resolve(item);
      if (result !== undefined) resolved[key] = result;
    }
    return resolved;
  };
}

function mayBeToken(value: unknown): boolean {
  if (typeof value === "string") return value.includes("{TfToken[") || value.includes("e+289");
  return typeof value === "number" ? value < -1e289 : typeof value === "function";
}
