import { type Fields, isBlank, isFields, toId, toList, toText } from "../../input/values";
import { ENDPOINTS, type Kind } from "../../netbox/fields";
import type { Problem } from "../problem";

/** Notices a gap in the saved pages of one endpoint, which together hold `found` objects. */
export function missingPages(kind: Kind, found: number, pages: readonly Fields[]): Problem[] {
  const evidence =
    shortfall(found, pages) ??
    offsetQueries(pages)
      .map((query) => shortfall(new Set(query.flatMap(idsOn)).size, query))
      .find(Boolean) ??
    // Pages that were read by cursor have no count.
    (pages.length > 0 && pages.every(({ next }) => !isBlank(next)) ? "none is the last" : undefined);
  if (evidence === undefined) return [];
  const remedy = "Save every page, or use `netbox-vsphere pull`.";
  return [{ message: `a page of /api/${ENDPOINTS[kind]} is missing: ${evidence}. ${remedy}` }];
}

function shortfall(found: number, pages: readonly Fields[]): string | undefined {
  const expected = pages.reduce((most, { count }) => Math.max(most, toId(count) ?? 0), 0);
  return found < expected ? `there are ${found} of ${expected} objects` : undefined;
}

function idsOn({ results }: Fields): unknown[] {
  return toList(results).map((object) => (isFields(object) ? object.id : undefined));
}

/** The pages of each query that was paged by offset, lest one query's objects make up for another's. */
function offsetQueries(pages: readonly Fields[]): Fields[][] {
  const queries = new Map<string, Fields[]>();
  for (const page of pages) {
    const link = toText(page.next) ?? toText(page.previous);
    const query = new URLSearchParams(link?.split("?")[1]);
    if (link === undefined || ["ordering", "id__gt", "start"].some((name) => query.has(name))) continue;
    query.delete("offset");
    query.delete("limit");
    query.sort();
    queries.set(query.toString(), [...(queries.get(query.toString()) ?? []), page]);
  }
  return [...queries.values()];
}
