import { closest, distance } from "fastest-levenshtein";
import { UserError } from "../user-error";
import type { Filters } from "./options";
import type { NetboxObject } from "./snapshot";
import { isRecord } from "./trim";

/** Filters in one spelling: sorted, with every value a sorted list of texts. */
export type CheckedFilters = Readonly<Record<string, readonly string[]>>;

const RELATIONS = ["cluster", "cluster_group", "cluster_type", "device", "platform", "region", "role", "site"]
  .concat("site_group", "tenant", "tenant_group")
  .flatMap((name) => [name, `${name}_id`]);

/** What every NetBox from 3.7 on knows. It would ignore any other name, and give every VM. */
export const KNOWN_FILTERS: readonly string[] = [
  ...[...RELATIONS, "id", "name", "status", "tag"].flatMap((name) => [name, `${name}__n`]),
  ...["ic", "isw", "iew", "nic", "nisw", "niew"].map((lookup) => `name__${lookup}`),
  "id__gte",
  "id__lte",
];

const CUSTOM_FIELD = /^cf_((?!.*__)\w+)$/;
const DECOMMISSIONING = "decommissioning";

export function checkFilters(filters: Filters): CheckedFilters {
  const entries = Object.entries(filters).map(([name, given]): [string, string[]] => {
    const values = [...new Set([given].flat().map((value) => String(value).trim()))].sort();
    if (!KNOWN_FILTERS.includes(name) && !CUSTOM_FIELD.test(name)) {
      const remedy = suggest(name, KNOWN_FILTERS) ?? "Use cluster, site, tenant, role, tag, name or cf_<custom field>.";
      throw new UserError(`"${name}" is not a filter that every NetBox knows, and might select every VM. ${remedy}`);
    }
    if (values.length === 0 || values.includes("")) {
      throw new UserError(`Filter ${name} has an empty value, which would select every VM. Give it one.`);
    }
    if (name === "status__n" && values.includes(DECOMMISSIONING)) {
      throw new UserError(`Filter ${name} leaves out decommissioning VMs, so none could be destroyed. Remove it.`);
    }
    return [name, values];
  });
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A VM that left the snapshot on becoming `decommissioning` would stop the plan and never be destroyed. */
export function serverQuery(filters: CheckedFilters): CheckedFilters {
  return filters.status ? { ...filters, status: [...new Set([...filters.status, DECOMMISSIONING])] } : filters;
}

/** NetBox matches part of a text field, and ignores a field that is unknown or has filtering turned off. */
export function matchesCustomFields(vm: NetboxObject, filters: CheckedFilters): boolean {
  const fields = isRecord(vm.custom_fields) ? vm.custom_fields : {};
  return Object.entries(filters).every(([name, wanted]) => {
    const field = CUSTOM_FIELD.exec(name)?.[1];
    if (field === undefined) return true;
    if (!Object.hasOwn(fields, field)) {
      const remedy = suggest(field, Object.keys(fields)) ?? "Check its name in NetBox.";
      throw new UserError(`Filter ${name}: VMs have no custom field "${field}". ${remedy}`);
    }
    return [fields[field]].flat().some((value) => wanted.some((text) => isSpeltAs(value, text)));
  });
}

function isSpeltAs(value: unknown, text: string): boolean {
  if (isRecord(value)) return isSpeltAs(value.value ?? value.id, text);
  if (typeof value === "number") return value === Number(text);
  if (typeof value === "boolean") return [String(value), String(Number(value))].includes(text.toLowerCase());
  return (value ?? "null") === text;
}

function suggest(name: string, known: readonly string[]): string | undefined {
  const nearest = known.length > 0 ? closest(name.toLowerCase(), known) : undefined;
  return nearest && distance(name.toLowerCase(), nearest) <= 2 ? `Did you mean "${nearest}"?` : undefined;
}
