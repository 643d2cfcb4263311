import { z } from "zod";
import {
  type Fields,
  isBlank,
  isFields,
  isList,
  readFields,
  show,
  text,
  toId,
  toList,
  wholeNumber,
} from "../../input/values";
import { compareIds } from "../order";
import type { Problem } from "../problem";
import { describePart, type InterfaceRow, type Problems, readEntry } from "./entry";
import { type Document, type Entry, problemIn, type Input, type Row } from "./input";
import { addressSchema, diskSchema, interfaceSchema, namedObject, vmSchema } from "./schemas";
import { linkTo } from "./tables";
import { Vocabulary } from "./vocabulary";

type Report = (message: string) => void;

const flatReferences = z.object({
  cluster_id: wholeNumber,
  cluster_name: text,
  site_id: wholeNumber,
  site_name: text,
  tenant_id: wholeNumber,
  tenant_name: text,
  role_id: wholeNumber,
  role_name: text,
  platform_id: wholeNumber,
  platform_name: text,
});

const VM_FIELDS = new Vocabulary(
  [
    ...Object.keys({ ...vmSchema.shape, ...flatReferences.shape }),
    ...["id", "url", "provided_cluster_name", "vcpus", "memory", "disk", "disks", "interfaces"],
  ],
  { cpu: "vcpus", ram: "memory", nics: "interfaces", virtual_disks: "disks", local_context_data: "config_context" },
);
const INTERFACE_FIELDS = new Vocabulary([...Object.keys(interfaceSchema.shape), "id", "vid", "ip", "ip6"], {
  ...Object.fromEntries(
    ["ips", "ip4", "ipv4", "address", "addresses", "ip_address", "ip_addresses", "assigned_ips"].map((word) => [
      word,
      "ip",
    ]),
  ),
  mac: "mac_address",
  gw: "gateway",
  vlan: "untagged_vlan",
});
const ADDRESS_FIELDS = new Vocabulary(["id", ...Object.keys(addressSchema.shape)], { ip: "address" });
const DISK_FIELDS = new Vocabulary(["id", "size", ...Object.keys(diskSchema.shape)]);

/** Reads VMs that hold their own interfaces and disks, keyed by id or in a list. */
export function readKeyed(documents: readonly Document[]): Input {
  const problems: Problem[] = [];
  const seen = new Set<number>();
  const rows = documents.flatMap((document) =>
    toRows("VM", withoutNotes(document.value), (message) => problems.push(problemIn(document, message)), seen),
  );
  function* entries(): Generator<Entry> {
    for (const row of rows.sort(compareIds)) yield readVm(row);
  }
  return { entries: entries(), problems };
}

/** Leaves out `$schema`, comments and the keys that only carry YAML anchors. A VM under such a key is a mistake. */
function withoutNotes(value: unknown): unknown {
  if (!isFields(value)) return value;
  const isNote = (key: string): boolean => /^([$_.#/]|x-)/.test(key) && !(isFields(value[key]) && "id" in value[key]);
  if (!Object.keys(value).some(isNote)) return value;
  return Object.fromEntries(Object.entries(value).filter(([key]) => !isNote(key)));
}

/** Never drops a record without a report. */
function toRows(kind: string, collection: unknown, report: Report, seen = new Set<number>()): Row[] {
  const rows: Row[] = [];
  const add = (fields: unknown, key: string | number): void => {
    const id = identify(fields, key);
    if (typeof id === "string") {
      report(
        `${typeof key === "string" ? `the ${kind} under the key ${show(key)}` : `${kind} ${key + 1} of the list`} ${id}`,
      );
    } else if (seen.has(id)) {
      report(`${kind} id ${id} is given twice. Give each ${kind} its own id.`);
    } else {
      seen.add(id);
      rows.push({ id, fields: fields as Fields });
    }
  };
  if (isList(collection)) collection.forEach(add);
  // PowerShell writes a list of one as its only item.
  else if (isFields(collection) && toId(collection.id) !== undefined) add(collection, 0);
  else if (isFields(collection)) for (const key in collection) add(collection[key], key);
  else if (!isBlank(collection)) report(`${kind}s is ${show(collection)}. Make it a map by id, or a list.`);
  return rows;
}

/** The id of the record under a key or at an index, or what is wrong with it. */
function identify(fields: unknown, key: string | number): number | string {
  if (!isFields(fields)) return `is ${isList(fields) ? "a list" : "a plain value"}. Make it a map of fields.`;
  const id = toId(fields.id);
  if (id === undefined && !isBlank(fields.id)) return `has the id ${show(fields.id)}. Make it a whole number.`;
  if (typeof key === "number") return id ?? "has no id. Give it the one that it has in NetBox, or a new one.";
  const keyId = toId(key);
  if (id !== undefined && id !== keyId) return `has the id ${id}. Make the key and the id the same.`;
  return keyId ?? "has no id. Make its key a whole number.";
}

function readVm(row: Row): Entry {
  const problems: Problems = [];
  const report: Report = (message) => problems.push({ message });
  const fields = VM_FIELDS.check(row.fields, report);
  const flat = readFields(flatReferences, fields, report);

  const interfaces = toRows("interface", fields.interfaces, report).map((nic) =>
    readInterface(nic, (message) => problems.push({ where: describePart("interface", nic), message })),
  );
  const disks = toRows("disk", fields.disks, report).map((disk) => ({
    id: disk.id,
    fields: DISK_FIELDS.check(disk.fields, (message) => problems.push({ where: describePart("disk", disk), message })),
  }));
  const references = {
    cluster: namedObject(flat.cluster_id, flat.cluster_name),
    site: namedObject(flat.site_id, flat.site_name),
    tenant: namedObject(flat.tenant_id, flat.tenant_name),
    role: namedObject(flat.role_id, flat.role_name),
    platform: namedObject(flat.platform_id, flat.platform_name),
  };
  return readEntry({ id: row.id, fields, url: linkTo(fields), interfaces, disks, references }, problems);
}

function readInterface(row: Row, report: Report): InterfaceRow {
  const fields = INTERFACE_FIELDS.check(row.fields, report);
  const addresses = [...toList(fields.ip), ...toList(fields.ip6)].map((address) =>
    isFields(address) ? ADDRESS_FIELDS.check(address, report) : { address },
  );
  return { id: row.id, fields, addresses };
}
