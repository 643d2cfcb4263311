import { type Fields, isFields, isList, show, toId, toText } from "../../input/values";
import { ENDPOINTS, type Kind } from "../../netbox/fields";
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION } from "../../netbox/snapshot";
import type { Problem } from "../problem";
import { type Input, type Row, unreadable } from "./input";
import { joinTables } from "./tables";

const PULL_AGAIN = "Run `netbox-vsphere pull` again.";

export function isSnapshot(value: unknown): value is Fields {
  return isFields(value) && toText(value.format) === SNAPSHOT_FORMAT;
}

/** Reads what `netbox-vsphere pull` wrote. */
export function readSnapshot(snapshot: Fields): Input {
  const version = toId(snapshot.version) ?? 0;
  if (version !== SNAPSHOT_VERSION) {
    const message =
      version > SNAPSHOT_VERSION
        ? `the snapshot has format version ${version}, and this release reads up to ${SNAPSHOT_VERSION}. ` +
          "Upgrade cdktf-netbox-vsphere, or pull again with this release."
        : `version is ${show(snapshot.version)}, which no snapshot has. ${PULL_AGAIN}`;
    return unreadable([{ message }]);
  }

  const problems: Problem[] = [];
  const report = (message: string): void => void problems.push({ message: `${message} ${PULL_AGAIN}` });
  const kinds = Object.keys(ENDPOINTS) as Kind[];
  const tables = Object.fromEntries(kinds.map((kind) => [kind, readList(kind, snapshot[kind], report)]));
  const netbox = isFields(snapshot.netbox) ? snapshot.netbox : {};
  if (problems.length > 0) return unreadable(problems);
  return joinTables(tables as Record<Kind, Row[]>, { version: toText(netbox.version), url: toText(netbox.url) });
}

function readList(kind: Kind, list: unknown, report: (message: string) => void): Row[] {
  if (!isList(list)) {
    report(`the list ${kind} is missing.`);
    return [];
  }
  const rows = new Map<number, Row>();
  list.forEach((fields, index) => {
    const id = isFields(fields) ? toId(fields.id) : undefined;
    if (id === undefined || !isFields(fields)) report(`item ${index + 1} of ${kind} has no id.`);
    else if (rows.has(id)) report(`${kind} has the id ${id} twice.`);
    else rows.set(id, { id, fields });
  });
  return [...rows.values()];
}
