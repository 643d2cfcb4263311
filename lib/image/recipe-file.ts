import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { extname, resolve } from "node:path";
import type { z } from "zod";
import { parseJson } from "../input/json";
import { UserError } from "../user-error";
import { decodeText } from "./text-file";

/** Reads a recipe from a module's default export (.ts, .js) or from YAML or JSON, and checks it. */
export async function loadRecipe<T>(path: string, schema: z.ZodType<T>): Promise<T> {
  const bytes = await readFile(path).catch((cause: Error) => {
    throw new UserError(`Cannot read the recipe ${path}: ${cause.message}`, { cause });
  });
  const isModule = /^\.[cm]?[jt]s$/.test(extname(path));
  return checkRecipe(isModule ? defaultExport(path) : await parseData(path, bytes), schema, path);
}

/** Checks a recipe, and throws with all of its problems, each under its field. */
export function checkRecipe<T>(value: unknown, schema: z.ZodType<T>, origin = "The recipe"): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const lines = issues.map(({ path, message }) => `  ${path.length ? `${path.join(".")}: ` : ""}${message}`);
  throw new UserError([`${origin}: ${issues.length} problem${issues.length === 1 ? "" : "s"}`, ...lines].join("\n"));
}

async function parseData(path: string, bytes: Buffer): Promise<unknown> {
  const { parse } = await import("yaml");
  const text = decodeText(bytes, path);
  if (text.trim() === "") throw new UserError(`The recipe ${path} is empty.`);
  try {
    return path.endsWith(".json") ? parseJson(text) : parse(text);
  } catch (cause) {
    throw new UserError(`${path} cannot be read: ${(cause as Error).message}`, { cause });
  }
}

function defaultExport(path: string): unknown {
  const file = resolve(path);
  const load = createRequire(file);
  let exported: { readonly default?: unknown };
  try {
    exported = (file.endsWith("ts") ? (typeScriptLoader(file) ?? load) : load)(file) as typeof exported;
  } catch (cause) {
    const hint = file.endsWith("ts") && !typeScriptLoader(file) ? "\nFor TypeScript, run `npm install -D tsx`." : "";
    throw new UserError(`Cannot load the recipe ${path}: ${(cause as Error).message}${hint}`, { cause });
  }
  return exported.default ?? exported;
}

/** The user's own tsx, if they have it: Node 20 reads no TypeScript. */
function typeScriptLoader(file: string): ((file: string) => unknown) | undefined {
  for (const from of [file, __filename]) {
    try {
      const tsx = createRequire(from)("tsx/cjs/api") as { require(id: string, from: string): unknown };
      return (id) => tsx.require(id, from);
    } catch {
      continue;
    }
  }
  return undefined;
}
