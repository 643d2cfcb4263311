import { App, DefaultTokenResolver, StringConcat, TerraformStack, Tokenization, type TerraformElement } from "cdktf";
import type { IConstruct } from "constructs";
import type { BlockJson } from "./block-json";
import { streaming } from "./streaming-synthesizer";

// cdktf resolves every key and value of a stack three times over, which is most of a large fleet's synthesis.
// A stack can instead take its VMs' blocks aside, and give cdktf's resolver only the values that may hold a token.

/** Kinds of block that have a type as well as a name. */
const TYPED_KINDS = ["resource", "data"];

type Taker = (render: () => BlockJson) => BlockJson;
const takers = new WeakMap<TerraformStack, Taker>();

/** What an element's `toTerraform` returns: its blocks, less those that its stack takes. */
export function offerAside(element: TerraformElement, render: () => unknown): BlockJson {
  const take = takers.get(element.cdktfStack) ?? ((own) => own());
  return take(render as () => BlockJson);
}

/** The fast way to one stack's JSON. The stack hands it each of cdktf's passes. */
export class BulkSynthesis {
  private overridesBlocks = false;

  constructor(private readonly stack: TerraformStack) {
    stack.synthesizer = streaming(stack, stack.synthesizer);
  }

  noteOverride(path: string): void {
    this.overridesBlocks ||= /^(resource|data|variable|locals|output)(\.|$)/.test(path);
  }

  prepare(pass: () => void): void {
    prepareInBulk(this.stack, pass);
  }

  render(pass: () => BlockJson): BlockJson {
    // Only cdktf's own pass merges an override of the stack into a block.
    return this.overridesBlocks ? pass() : renderInBulk(this.stack, pass);
  }
}

/** Runs cdktf's preparing pass, which finds the references between stacks. An app of one stack has none. */
function prepareInBulk(stack: TerraformStack, pass: () => void): void {
  const isAlone = !hasOtherStack(App.of(stack), stack);
  const resolve = resolverFor(stack, true);
  const take: Taker = (render) => {
    if (!isAlone) resolve(render());
    return {};
  };
  whileTaking(stack, take, pass);
}

/** Looks at each level before the next, so that an app of many stacks is not walked whole for each of them. */
function hasOtherStack({ node: { children } }: IConstruct, stack: TerraformStack): boolean {
  return (
    children.some((child) => child !== stack && TerraformStack.isStack(child)) ||
    children.some((child) => hasOtherStack(child, stack))
  );
}

/** Runs the pass that gives the stack's JSON. */
function renderInBulk(stack: TerraformStack, pass: () => BlockJson): BlockJson {
  const resolve = resolverFor(stack, false);
  const taken: BlockJson = {};
  const take: Taker = (render) => {
    const { moved, removed, import: imports, ...blocks } = resolve(render()) as BlockJson;
    addBlocks(taken, blocks);
    // cdktf reads an undefined value as an order to delete what other elements gave.
    return Object.fromEntries(Object.entries({ moved, removed, import: imports }).filter(([, list]) => list));
  };
  return addBlocks(whileTaking(stack, take, pass), taken);
}

function addBlocks(json: BlockJson, blocks: BlockJson): BlockJson {
  for (const [kind, found] of Object.entries(blocks as Record<string, BlockJson>)) {
    const section = (json[kind] ??= {}) as Record<string, BlockJson>;
    if (!TYPED_KINDS.includes(kind)) Object.assign(section, found);
    else for (const [type, named] of Object.entries(found)) Object.assign((section[type] ??= {}), named);
  }
  return json;
}

function whileTaking<T>(stack: TerraformStack, take: Taker, pass: () => T): T {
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
