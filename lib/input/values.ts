import { z } from "zod";

/** The fields of an object, by name. */
export type Fields = Readonly<Record<string, unknown>>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

/** Whether a field was left empty, in any of the ways that people and NetBox do that. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && value.trim() === "");
}

/** One value or several, as a list. */
export function toList(value: unknown): readonly unknown[] {
  return isList(value) ? value : isBlank(value) ? [] : [value];
}

/** The text of a plain value, of a choice, or of a reference to another object. */
export function toText(value: unknown): string | undefined {
  if (typeof value === "string") return value.trim() || undefined;
  if (typeof value === "number") return String(value);
  if (!isFields(value)) return undefined;
  return toText(value.value ?? value.name ?? value.address ?? value.slug ?? value.display);
}

export function toNumber(value: unknown): number | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  // "4.000" is four to some people and four thousand to others.
  return typeof value === "string" && /^\s*[-+]?\d+(\.(?!\d{3}\s*$)\d+)?\s*$/.test(value) ? Number(value) : undefined;
}

export function toId(value: unknown): number | undefined {
  const id = toNumber(value);
  return id !== undefined && Number.isSafeInteger(id) && id >= 0 ? id : undefined;
}

export function toBoolean(value: unknown): boolean | undefined {
  if (typeof value === "boolean") return value;
  const text = toText(value) ?? "";
  return /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

/** Shows a value in a message. Maps and lists are not spelt out, as they may hold secrets. */
export function show(value: unknown): string {
  if (isList(value)) return "a list";
  if (isFields(value)) return "a map";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 100 ? `${value.slice(0, 100)}…` : value);
}

/** The schema of a field that may be left empty, and that `convert` reads otherwise. */
export function field<T>(expected: string, convert: (value: unknown) => T | undefined): z.ZodType<T | undefined> {
  return z
    .transform((value: unknown, context) => {
      if (isBlank(value)) return undefined;
      const result = convert(value);
      if (result === undefined) {
        context.issues.push({ code: "custom", input: value, message: `is ${show(value)}. Make it ${expected}.` });
      }
      return result;
    })
    .optional();
}

export const text = field("text", toText);
export const flag = field("true or false", toBoolean);
export const wholeNumber = field("a whole number", toId);

/** A list of which `convert` reads every item. One item alone is taken as a list of one. */
export function listOf<T>(expected: string, convert: (item: unknown) => T | undefined): z.ZodType<T[] | undefined> {
  return field(expected, (value) => {
    // Some tools write an empty list as an empty map.
    const items = isFields(value) && Object.keys(value).length === 0 ? [] : toList(value).map(convert);
    return items.every((item) => item !== undefined) ? items : undefined;
  });
}

/** Reads the fields that are right, and reports each that is wrong. */
export function readFields<T>(schema: z.ZodType<T>, fields: Fields, report: (message: string) => void): T {
  const result = schema.safeParse(fields);
  if (result.success) return result.data;
  const rest = { ...fields };
  for (const { path, message } of result.error.issues) {
    report(`${String(path[0])} ${message}`);
    rest[String(path[0])] = undefined;
  }
  return schema.parse(rest);
}
