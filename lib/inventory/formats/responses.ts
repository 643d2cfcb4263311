import { isDeepStrictEqual } from "node:util";
import { type Fields, isFields, isList, toId, toList, toText } from "../../input/values";
import { ENDPOINTS, type Kind } from "../../netbox/fields";
import type { Problem } from "../problem";
import { type Document, problemIn, type Input, type Row, unreadable } from "./input";
import { missingPages } from "./pages";
import { joinTables } from "./tables";

const KINDS = Object.keys(ENDPOINTS) as Kind[];
const OBJECT_URL = /\/api\/((?:[\w-]+\/){2,3})\d+\/?(?:\?.*)?$/;

/** A page, the status, one object, or the objects of a page without the page. */
export function isResponse(value: unknown): boolean {
  if (isList(value)) return value.length > 0 && value.every(isApiObject);
  return isFields(value) && (isList(value.results) || "netbox-version" in value || isApiObject(value));
}

/** A keyed VM may have a URL too, but it holds its interfaces. */
function isApiObject(value: unknown): boolean {
  return isFields(value) && !("interfaces" in value) && OBJECT_URL.test(toText(value.url) ?? "");
}

/** Nothing for the objects of other endpoints. */
function kindOf(fields: Fields): Kind | undefined {
  const endpoint = OBJECT_URL.exec(toText(fields.url) ?? "")?.[1];
  if (endpoint !== undefined) return KINDS.find((kind) => ENDPOINTS[kind] === endpoint);
  // A request with `fields=` may have left out the URL.
  if ("virtual_machine" in fields) return "size" in fields ? "virtual_disks" : "interfaces";
  if ("vcpus" in fields || "memory" in fields) return "virtual_machines";
  if ("address" in fields) return "ip_addresses";
  if ("prefix" in fields) return "prefixes";
  return "type" in fields && "group" in fields ? "clusters" : undefined;
}

/** Reads saved responses of NetBox's REST API, whatever their order and however they were paged. */
export function readResponses(responses: readonly Document[]): Input {
  const problems: Problem[] = [];
  const versions = new Set<string | undefined>();
  const saved = new Map(KINDS.map((kind) => [kind, { rows: new Map<number, Row>(), pages: new Set<Fields>() }]));
  let hasEmptyPage = false;

  for (const response of responses) {
    const { value } = response;
    const page = isFields(value) && isList(value.results) ? value : undefined;
    if (isFields(value) && "netbox-version" in value) versions.add(toText(value["netbox-version"]));
    const objects = toList(page?.results ?? value);
    hasEmptyPage ||= objects.length === 0;

    for (const fields of objects.filter(isFields)) {
      const kind = kindOf(fields);
      const table = kind && saved.get(kind);
      if (!table) continue;
      if (page) table.pages.add(page);
      const id = toId(fields.id);
      const earlier = id === undefined ? undefined : table.rows.get(id);
      if (id === undefined)
        problems.push(problemIn(response, `an object of ${ENDPOINTS[kind]} has no id. Save it again.`));
      else if (!earlier) table.rows.set(id, { id, fields });
      else if (!isDeepStrictEqual(earlier.fields, fields)) {
        problems.push(
          problemIn(response, `${ENDPOINTS[kind]}${id}/ is saved twice, and differs. Remove the older one.`),
        );
      }
    }
  }

  for (const [kind, { rows, pages }] of saved) problems.push(...missingPages(kind, rows.size, [...pages]));
  const rows = (kind: Kind): Row[] => [...(saved.get(kind)?.rows.values() ?? [])];
  if (rows("virtual_machines").length === 0 && (!hasEmptyPage || rows("interfaces").length > 0)) {
    problems.push({ message: `there is no response of /api/${ENDPOINTS.virtual_machines}. Save it too.` });
  }
  if (versions.size > 1) {
    problems.push({ message: `the responses are from NetBox ${[...versions].sort().join(" and ")}. Keep one set.` });
  }
  if (problems.length > 0) return unreadable(problems);
  const tables = Object.fromEntries(KINDS.map((kind) => [kind, rows(kind)])) as Record<Kind, Row[]>;
  return joinTables(tables, { version: [...versions][0] });
}
