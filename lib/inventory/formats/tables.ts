import { type Fields, readFields, toId, toText } from "../../input/values";
import type { Kind } from "../../netbox/fields";
import { compareIds } from "../order";
import type { Problem } from "../problem";
import type { ClusterRecord } from "../records";
import { describePart, type Problems, readEntry } from "./entry";
import type { Entry, Input, Row } from "./input";
import { Ipam } from "./ipam";
import { clusterSchema, sortTags, toReference } from "./schemas";

/** NetBox's objects by kind, each once. */
export type Tables = Readonly<Record<Kind, readonly Row[]>>;

interface Server {
  readonly version?: string;
  /** The base of links to its pages. */
  readonly url?: string;
}

/** Joins NetBox's objects by type and id. Parts of a VM that is not there were filtered out with it. */
export function joinTables(tables: Tables, server: Server): Input {
  const problems: Problem[] = [];
  const report = (message: string): void => void problems.push({ message });
  const sorted = (kind: Kind): Row[] => tables[kind].toSorted(compareIds);

  const ipam = new Ipam(sorted("prefixes"), sorted("ip_addresses"), report);
  const clusters = new Map(tables.clusters.map((row) => [row.id, readCluster(row, report)]));
  const interfacesOf = groupBy(sorted("interfaces"), ownerId);
  const disksOf = groupBy(sorted("virtual_disks"), ownerId);
  // A device's interface may have the same id as a VM's.
  const addressesOf = groupBy(sorted("ip_addresses"), (fields) =>
    toText(fields.assigned_object_type) === "virtualization.vminterface" ? toId(fields.assigned_object_id) : undefined,
  );

  function* entries(): Generator<Entry> {
    for (const { id, fields } of sorted("virtual_machines")) {
      const disks = disksOf.get(id) ?? [];
      const interfaces = (interfacesOf.get(id) ?? []).map((nic) => ({
        ...nic,
        addresses: (addressesOf.get(nic.id) ?? []).map((address) => address.fields),
      }));
      const problems: Problems = [
        ...shortfall("interfaces", fields.interface_count, interfaces.length),
        ...shortfall("virtual disks", fields.virtual_disk_count, disks.length),
        ...interfaces.flatMap((nic) =>
          shortfall("addresses", nic.fields.count_ipaddresses, nic.addresses.length, describePart("interface", nic)),
        ),
      ];
      const url = server.url === undefined ? linkTo(fields) : `${server.url}/virtualization/virtual-machines/${id}/`;
      const cluster = clusters.get(toReference(fields.cluster)?.id ?? NaN);
      yield readEntry({ id, fields, url, interfaces, disks, cluster }, problems, ipam);
    }
  }
  return { entries: entries(), problems, netbox: { version: server.version } };
}

/** A VM's page, from its address in the API where NetBox is too old to say. */
export function linkTo({ display_url, url }: Fields): string | undefined {
  return toText(display_url) ?? toText(url)?.replace("/api/virtualization/", "/virtualization/");
}

function readCluster({ id, fields }: Row, report: (message: string) => void): ClusterRecord {
  const cluster = readFields(clusterSchema, fields, (message) => report(`cluster ${id}: ${message}`));
  return {
    group: cluster.group,
    type: cluster.type,
    site: cluster.scope_type === "dcim.site" ? cluster.scope : cluster.site,
    tags: sortTags(cluster.tags ?? []),
    customFields: cluster.custom_fields ?? {},
    raw: fields,
  };
}

/** Without its virtual disks, a VM would get one disk of their total size. */
function shortfall(parts: string, counter: unknown, found: number, where?: string): Problems {
  const expected = toId(counter) ?? 0;
  if (expected <= found) return [];
  const message =
    `the input has ${found} of the ${expected} ${parts} that NetBox counts. ` +
    `Save all ${parts} too, with a token that may view them, or use \`netbox-vsphere pull\`.`;
  return [{ ...(where && { where }), message }];
}

function ownerId(fields: Fields): number | undefined {
  return toReference(fields.virtual_machine)?.id;
}

function groupBy(rows: readonly Row[], keyOf: (fields: Fields) => number | undefined): Map<number | undefined, Row[]> {
  const groups = new Map<number | undefined, Row[]>();
  for (const row of rows) {
    const key = keyOf(row.fields);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}
