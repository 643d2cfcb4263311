import { isDeepStrictEqual } from "node:util";
import { printable } from "../printable";
import type { Discovery } from "./discovery";

/** One thing that is not as the last discovery had it. */
export interface DiscoveryChange {
  readonly change: "added" | "changed" | "removed";
  /** `VM`, `template`, `port group` and so on. */
  readonly kind: string;
  readonly name: string;
  /** The keys that differ, of what changed. */
  readonly fields?: readonly string[];
}

interface Entry {
  readonly kind: string;
  readonly name: string;
  /** What stays when it is renamed. */
  readonly id: string;
  readonly value: object;
}

const MOST_LISTED = 50;
const SIGNS = { added: "+", changed: "~", removed: "-" } as const;

export function compareDiscoveries(before: Discovery, after: Discovery): DiscoveryChange[] {
  const [earlier, later] = [indexOf(before), indexOf(after)];
  const changes: DiscoveryChange[] = [];
  for (const [key, { kind, name, value }] of later) {
    const old = earlier.get(key);
    const fields = old ? differingKeys(old.value, value) : [];
    if (!old) changes.push({ change: "added", kind, name });
    else if (fields.length > 0) changes.push({ change: "changed", kind, name, fields });
  }
  for (const [key, { kind, name }] of earlier) if (!later.has(key)) changes.push({ change: "removed", kind, name });
  return changes;
}

/** A line for each change, and one that sums up. A first discovery has no `changes`. */
export function formatDiscoveryChanges(changes: readonly DiscoveryChange[] | undefined, discovery: Discovery): string {
  const { vcenter, vms, templates, unreadableVms } = discovery;
  const listed = Object.entries(SIGNS).map(([change, sign]) => {
    const own = (changes ?? []).filter((one) => one.change === change);
    const lines = own.map(
      ({ kind, name, fields }) => `${sign} ${kind} ${name}${fields ? `: ${fields.join(", ")}` : ""}`,
    );
    const more = lines.length > MOST_LISTED ? [`${sign} and ${lines.length - MOST_LISTED} more`] : [];
    return { count: `${lines.length} ${change}`, lines: [...lines.slice(0, MOST_LISTED), ...more] };
  });
  const holds = `${counted(vms.length + unreadableVms.length, "VM")} and ${counted(templates.length, "template")}`;
  const news = changes && `: ${changes.length === 0 ? "nothing changed" : listed.map(({ count }) => count).join(", ")}`;
  const summary = `${holds} in vCenter ${vcenter.version} at ${vcenter.server}${news ?? ""}.`;
  return [...listed.flatMap(({ lines }) => lines), summary].map(printable).join("\n");
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function differingKeys(before: object, after: object): string[] {
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const keys = new Set([...now.keys(), ...old.keys()]);
  return [...keys].filter((key) => !isDeepStrictEqual(old.get(key), now.get(key)));
}

function indexOf(discovery: Discovery): Map<string, Entry> {
  // As the file has it, where a key that is undefined is no key.
  const entries = entriesOf(JSON.parse(JSON.stringify(discovery)) as Discovery);
  return new Map(entries.map((entry) => [`${entry.kind} ${entry.id}`, entry]));
}

function entriesOf(discovery: Discovery): Entry[] {
  const objects = <T extends { name: string; id: string }>(kind: string, list: readonly T[], within = ""): Entry[] =>
    list.map((value) => ({ kind, name: within + value.name, id: value.id, value }));
  const names = (kind: string, list: readonly string[], within = ""): Entry[] =>
    list.map((name) => ({ kind, name: within + name, id: within + name, value: {} }));
  return [
    ...objects("VM", discovery.vms),
    ...objects("unreadable VM", discovery.unreadableVms),
    ...objects("template", discovery.templates),
    ...discovery.libraryItems.flatMap((item) => objects("library item", [item], `${item.library}/`)),
    ...discovery.datacenters.flatMap(({ name, path, folders, clusters, datastores, datastoreClusters, portGroups }) => [
      ...names("datacenter", [path]),
      ...names("folder", folders, `${name}/`),
      ...clusters.flatMap(({ hosts, pools, ...cluster }) => [
        ...objects("cluster", cluster.standalone ? [] : [cluster]),
        ...objects(
          "host",
          hosts.map((host) => ({ ...host, cluster: cluster.id })),
        ),
        ...objects(
          "pool",
          pools.flatMap((pool) => (pool.path ? { name: pool.path, id: pool.id } : [])),
          `${cluster.name}/`,
        ),
      ]),
      ...objects("datastore", datastores, `${name}/`),
      ...objects("datastore cluster", datastoreClusters, `${name}/`),
      ...objects("port group", portGroups, `${name}/`),
    ]),
    ...discovery.tagCategories.flatMap(({ tags, ...category }) => [
      ...objects("tag category", [{ ...category, id: category.name }]),
      ...names("tag", tags, `${category.name}/`),
    ]),
    ...names("attribute", discovery.attributes),
    ...names("storage policy", discovery.storagePolicies ?? []),
  ];
}
