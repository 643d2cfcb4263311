import { DefaultTokenResolver, StringConcat, Tokenization, type TerraformElement, type TerraformStack } from "cdktf";
import type { BlockJson } from "./blocks";

// cdktf resolves every key and value of a stack three times over, which is most of a large fleet's synthesis.
// A stack can instead take its VMs' blocks aside, and give cdktf's resolver only the values that may hold a token.

const takenAside = new WeakMap<TerraformStack, BlockJson[]>();

/** What an element's `toTerraform` returns: its blocks, unless its stack has taken them. */
export function offerAside(element: TerraformElement, blocks: BlockJson): BlockJson {
  const taken = takenAside.get(element.cdktfStack);
  if (!taken) return blocks;
  const { resource, data, ...rest } = blocks;
  taken.push({ resource, data });
  return rest;
}

/** Runs one of cdktf's passes over the stack, and gives the blocks that were kept from it, resolved. */
export function takeAside(stack: TerraformStack, preparing: boolean, pass: () => void): BlockJson[] {
  const taken: BlockJson[] = [];
  takenAside.set(stack, taken);
  try {
    pass();
  } finally {
    takenAside.delete(stack);
  }
  const resolve = resolverFor(stack, preparing);
  return taken.map((blocks) => resolve(blocks) as BlockJson);
}

type Section = Record<string, Record<string, unknown> | undefined>;

export function putBack(stackJson: BlockJson, taken: readonly BlockJson[]): void {
  for (const blocks of taken) {
    for (const [kind, types] of Object.entries(blocks as Record<string, Section>)) {
      const section = (stackJson[kind] ??= {}) as Section;
      for (const [type, named] of Object.entries(types)) Object.assign((section[type] ??= {}), named);
    }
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
