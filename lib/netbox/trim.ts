import { FIELDS, type Fields, type Kind } from "./fields";
import type { NetboxObject } from "./snapshot";

type JsonObject = Readonly<Record<string, unknown>>;

/** What a custom field repeats of the object that it points at, and changes without that object changing. */
const VOLATILE = /^(url|display_url|_depth|created|last_updated|\w+_count)$/;

/** What a snapshot keeps of a row, in an order that does not depend on NetBox's. */
export function trim(kind: Kind, row: NetboxObject, contextKeys?: readonly string[]): NetboxObject {
  const kept = { ...row } as Record<string, unknown>;
  if (isRecord(row.custom_fields)) kept.custom_fields = mapValues(row.custom_fields, steadyReference);
  if (isRecord(row.config_context) && contextKeys) kept.config_context = pickPaths(row.config_context, contextKeys);
  if (contextKeys?.length === 0) delete kept.config_context;
  return pick(kept, FIELDS[kind]) as NetboxObject;
}

function pick(value: unknown, fields: Fields | true): unknown {
  if (fields === true) return withSortedKeys(value);
  if (Array.isArray(value)) {
    return (value as NetboxObject[]).toSorted((a, b) => a.id - b.id).map((item) => pick(item, fields));
  }
  if (!isRecord(value)) return value;
  const present = Object.entries(fields).filter(([name]) => value[name] !== undefined);
  return Object.fromEntries(present.map(([name, inner]) => [name, pick(value[name], inner)]));
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isRecord(value)) return value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, withSortedKeys(value[key])]));
}

function steadyReference(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(steadyReference);
  if (!isRecord(value) || !["id", "url", "display"].every((key) => key in value)) return value;
  const steady = Object.entries(value).filter(([key]) => !VOLATILE.test(key));
  return mapValues(Object.fromEntries(steady), steadyReference);
}

/** Keeps what dotted paths name. A key may itself hold dots. */
export function pickPaths(object: JsonObject, paths: readonly string[]): JsonObject {
  const entries = Object.entries(object).flatMap(([key, value]): [string, unknown][] => {
    if (paths.includes(key)) return [[key, value]];
    const below = paths.filter((path) => path.startsWith(`${key}.`)).map((path) => path.slice(key.length + 1));
    const inner = below.length > 0 && isRecord(value) ? pickPaths(value, below) : {};
    return Object.keys(inner).length > 0 ? [[key, inner]] : [];
  });
  return Object.fromEntries(entries);
}

function mapValues(object: JsonObject, map: (value: unknown) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
}

export function isRecord(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
