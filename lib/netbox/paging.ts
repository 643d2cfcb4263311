import { z } from "zod";
import { queryString, type Client, type Query } from "./client";
import { COUNTERS, ENDPOINTS, FIELDS, type Kind } from "./fields";
import { NetboxError } from "./netbox-error";
import type { NetboxObject } from "./snapshot";

export const netboxObject = z.looseObject({ id: z.int() });
const page = z.object({ count: z.int(), next: z.string().nullable(), results: z.array(netboxObject) });

/** Leaves room for the rest of a request line, which gunicorn limits to 4,094 bytes. */
const LONGEST_VALUE_LIST = 3000;

/** How many small reads are worth as much as one full page. */
const READS_PER_PAGE = 2;

/** Reads every matching row, in the order of ids. Unlike an offset, an id does not shift when rows come and go. */
export function readAll(client: Client, kind: Kind, query: Query = {}): Promise<NetboxObject[]> {
  return readRows(client, ENDPOINTS[kind], { fields: [fieldsOf(kind).join(",")], ...query });
}

/** The same for any endpoint, with all fields unless the query names some. */
export async function readRows(client: Client, path: string, query: Query = {}): Promise<NetboxObject[]> {
  const paging = { limit: [client.settings.pageSize], ordering: ["id"] };
  const rows: NetboxObject[] = [];
  for (let last = 0; ;) {
    const { body } = await client.send({ path, query: { ...paging, ...query, id__gt: [last] }, expect: page });
    const stuck = body.results.length === 0 && body.next !== null;
    if (stuck || body.results.some(({ id }, index) => id <= (body.results[index - 1]?.id ?? last))) {
      throw new NetboxError(
        `${client.settings.url}/api/${path} does not page by id. Does a proxy drop the query? ` +
          "Let it pass each URL on whole.",
      );
    }
    for (const row of body.results) rows.push(row);
    client.countObjects(body.results.length);
    // The link itself is not to be trusted: behind a proxy it often names another host.
    if (body.next === null) return rows;
    last = rows.at(-1)?.id ?? last;
  }
}

export function fieldsOf(kind: Kind): string[] {
  return [...Object.keys(FIELDS[kind]), ...(COUNTERS[kind] ?? [])];
}

/** The rows for which a filter has one of these values. */
export interface Wanted {
  readonly filter: string;
  readonly values: readonly (string | number)[];
}

/** Reads the wanted rows by naming them, or reads all rows where that is cheaper. The caller drops the others. */
export async function readAtLeast(
  client: Client,
  kind: Kind,
  wanted: Wanted,
  query: Query = {},
): Promise<NetboxObject[]> {
  const reads = batches(wanted);
  if (reads.length > READS_PER_PAGE && reads.length > READS_PER_PAGE * (await countPages(client, kind, query))) {
    return readAll(client, kind, query);
  }
  try {
    const rows = await Promise.all(reads.map((batch) => readAll(client, kind, { ...query, ...batch })));
    return inIdOrder(rows.flat());
  } catch (error) {
    // NetBox refuses a whole list for one id that has just been deleted.
    if (refusesValueOf(wanted.filter, error)) return readAll(client, kind, query);
    throw error;
  }
}

/** Whether NetBox answered that this filter names something that does not exist. */
export function refusesValueOf(filter: string, error: unknown): boolean {
  return error instanceof NetboxError && error.status === 400 && error.message.includes(` ${filter}: `);
}

/** Sorts rows, and keeps the last of those that share an id. */
export function inIdOrder(rows: readonly NetboxObject[]): NetboxObject[] {
  return [...new Map(rows.map((row) => [row.id, row])).values()].sort((a, b) => a.id - b.id);
}

async function countPages(client: Client, kind: Kind, query: Query): Promise<number> {
  const probe = { ...query, fields: ["id"], limit: [1] };
  const { body } = await client.send({ path: ENDPOINTS[kind], query: probe, expect: page });
  return Math.ceil(body.count / client.settings.pageSize);
}

function batches({ filter, values }: Wanted): Query[] {
  const lists: (string | number)[][] = [];
  let room = 0;
  for (const value of new Set(values)) {
    const length = queryString({ [filter]: [value] }).length + 1;
    if (length > room) {
      lists.push([]);
      room = LONGEST_VALUE_LIST;
    }
    lists.at(-1)?.push(value);
    room -= length;
  }
  return lists.map((list) => ({ [filter]: list }));
}
