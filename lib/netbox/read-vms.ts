import type { Client, Query } from "./client";
import type { Kind } from "./fields";
import { fieldsOf, readAll, readAtLeast } from "./paging";
import type { NetboxObject } from "./snapshot";
import { isAtLeast } from "./version";
import { bundle, VM_INTERFACE, type VmBundle } from "./vm-bundle";

/** Reads VMs together with their interfaces, addresses and disks, untrimmed. */
export class VmReader {
  private readonly vmQuery: Query;
  private readonly addressQuery: Query;

  constructor(
    private readonly client: Client,
    version: string,
    contextKeys: readonly string[] | undefined,
  ) {
    const fields = fieldsOf("virtual_machines").filter((field) => field !== "config_context");
    // NetBox 3.7 knows only `exclude`, and 4.7 only `fields`.
    this.vmQuery = contextKeys?.length === 0 ? { fields: [fields.join(",")], exclude: ["config_context"] } : {};
    this.addressQuery = isAtLeast(version, "4.4.4")
      ? { assigned_object_type: [VM_INTERFACE] }
      : { assigned_to_interface: ["true"] };
  }

  /** The VMs that NetBox's filters select and `keep` agrees to. */
  async select(filters: Query, keep: (vm: NetboxObject) => boolean): Promise<VmBundle[]> {
    const vms = await readAll(this.client, "virtual_machines", { ...this.vmQuery, ...filters });
    return this.complete(vms.filter(keep), Object.keys(filters).length === 0);
  }

  /** Those of these VMs that still exist. */
  async byId(ids: readonly number[]): Promise<VmBundle[]> {
    const wanted = new Set(ids);
    const rows = await readAtLeast(this.client, "virtual_machines", { filter: "id", values: ids }, this.vmQuery);
    const vms = rows.filter(({ id }) => wanted.has(id));
    return this.complete(vms, false);
  }

  private async complete(vms: readonly NetboxObject[], areAll: boolean): Promise<VmBundle[]> {
    const wanted = { filter: "virtual_machine_id", values: vms.map(({ id }) => id) };
    const read = (kind: Kind, query?: Query): Promise<NetboxObject[]> =>
      areAll ? readAll(this.client, kind, query) : readAtLeast(this.client, kind, wanted, query);
    const [interfaces, ip_addresses, virtual_disks] = await Promise.all([
      read("interfaces"),
      read("ip_addresses", this.addressQuery),
      read("virtual_disks"),
    ]);
    return [...bundle({ virtual_machines: vms, interfaces, ip_addresses, virtual_disks }).values()];
  }
}
