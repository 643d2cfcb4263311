import type { VmSpec } from "../inventory/vm-spec";
import type { FleetSettings } from "./settings";
import type { TextField } from "./text-checks";
import { LOOKS_LIKE_TOKEN, looksLikeToken } from "./token-markers";

/** Looks through the whole record, since a callback may pass any of it on. */
export function tokenProblems(spec: VmSpec): string[] {
  const problems: string[] = [];
  const path: string[] = [];
  const visit = (value: unknown): void => {
    if (typeof value === "string" && looksLikeToken(value)) problems.push(`${path.join(".")} ${LOOKS_LIKE_TOKEN}.`);
    if (typeof value !== "object" || value === null) return;
    for (const key in value) {
      path.push(key);
      visit(key);
      visit((value as Record<string, unknown>)[key]);
      path.pop();
    }
  };
  visit(spec);
  return problems;
}

/** The names by which a record's devices are looked up. */
export function deviceTexts({ interfaces, disks }: VmSpec): TextField[] {
  return [
    ...interfaces.flatMap((nic) => [
      [`the network of ${nic.name}`, nic.network] as const,
      [`the switch of ${nic.name}`, nic.switch] as const,
    ]),
    ...disks.flatMap((disk) => [
      [`the datastore of disk ${disk.name}`, disk.datastore] as const,
      [`the storage policy of disk ${disk.name}`, disk.storagePolicy] as const,
    ]),
  ];
}

export function tagNames({ tags }: VmSpec): string[] {
  return tags.flatMap(({ name, slug }) => name ?? slug ?? []);
}

/** Values by attribute name. vCenter does not tell an empty value from none. */
export function attributeValues(
  spec: VmSpec,
  sources: NonNullable<FleetSettings["customAttributes"]>,
): [string, string][] {
  return Object.entries(sources)
    .map(([name, from]): [string, string] => [
      name,
      asText(typeof from === "string" ? spec.customFields[from] : from(spec)),
    ])
    .filter(([, value]) => value !== "");
}

function asText(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "string") return value;
  if (Array.isArray(value)) return value.map(asText).join(", ");
  const { name, display } = value as { name?: unknown; display?: unknown };
  return asText(name ?? display) || JSON.stringify(value);
}
