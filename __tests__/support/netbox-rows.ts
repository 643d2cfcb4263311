import { readFileSync } from "node:fs";
import { join } from "node:path";

/** NetBox's objects, by the last part of their endpoint. */
export type Rows = Record<string, any[]>;

const LISTS = ["virtual-machines", "interfaces", "ip-addresses", "virtual-disks", "clusters", "prefixes"];

export const before = (version: string, other: string) => version.localeCompare(other, "en", { numeric: true }) < 0;

/** What a real NetBox 4.7.3 answered, reshaped by what its release notes say of an older version. */
export function recordedRows(version = "4.7.3"): Rows {
  const read = (list: string) => readFileSync(join(__dirname, "../fixtures/netbox-4.7.3", `${list}.json`), "utf8");
  const rows: Rows = Object.fromEntries(LISTS.map((list) => [list, JSON.parse(read(list)).results]));
  for (const vm of rows["virtual-machines"]) {
    if (before(version, "4.7")) vm.custom_fields.server_os &&= vm.custom_fields.server_os.value;
    if (before(version, "4.1")) {
      vm.disk &&= vm.disk / 1024;
      delete vm.serial;
    }
    if (before(version, "4.0") && vm.primary_ip4) vm.primary_ip4.family = 4;
  }
  if (before(version, "4.1")) for (const disk of rows["virtual-disks"]) disk.size /= 1024;
  if (before(version, "4.2")) {
    for (const row of [...rows.clusters, ...rows.prefixes]) row.site = row.scope;
    const newer = ["scope", "scope_id", "scope_type", "mac_addresses", "primary_mac_address"];
    for (const row of Object.values(rows).flat()) for (const field of newer) Reflect.deleteProperty(row, field);
  }
  return rows;
}

/** VMs in clusters and subnets of 100, each with a disk and two interfaces that have an address. */
export function fleetRows(size: number): Rows {
  const rows: Rows = Object.fromEntries(LISTS.map((list) => [list, []]));
  for (let id = 1; id <= size; id++) {
    const [group, host] = [Math.ceil(id / 100), ((id - 1) % 100) + 2];
    const cluster = { id: group, name: `cluster${group}` };
    const counters = { interface_count: 2, virtual_disk_count: 1 };
    rows["virtual-machines"].push({ id, name: `vm${id}`, status: { value: "active" }, cluster, ...counters });
    rows["virtual-disks"].push({ id, virtual_machine: { id }, size: 10240 });
    if (host === 2) rows.clusters.push(cluster);
    for (const side of [0, 1]) {
      const nic = 2 * id - 1 + side;
      const assigned = { assigned_object_type: "virtualization.vminterface", assigned_object_id: nic };
      rows.interfaces.push({ id: nic, name: `eth${side}`, virtual_machine: { id }, count_ipaddresses: 1 });
      const assigned_object = { virtual_machine: { id } };
      rows["ip-addresses"].push({ id: nic, address: `10.${side}.${group}.${host}/24`, ...assigned, assigned_object });
      if (host === 2) rows.prefixes.push({ id: 2 * group - 1 + side, prefix: `10.${side}.${group}.0/24` });
    }
  }
  return rows;
}
