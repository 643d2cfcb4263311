import { parseHost, type Ip } from "../../input/ip";
import type { Editor, Table } from "../editor";
import { VM_INTERFACE } from "../vm-bundle";
import { INTERFACES, VMS, type AddressRow } from "./tables";

const NAMES_A_ROUTER = /gateway|route|next.?hop|^(gw\d?|via)$/i;
const IDS_IN_ONE_READ = 200;

/** Every address that these custom fields or config contexts name as a gateway or a next hop. */
export function gatewaysIn(value: unknown, isRouter = false): Ip[] {
  if (typeof value === "string") return isRouter ? value.split(/[\s,]+/).flatMap((word) => parseHost(word) ?? []) : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    key === "to" ? [] : gatewaysIn(inner, isRouter || NAMES_A_ROUTER.test(key)),
  );
}

/** The gateways that the VMs with these addresses are set to use. */
export async function gatewaysOfNeighbours(editor: Editor, addresses: readonly AddressRow[]): Promise<Ip[]> {
  const ids = addresses.flatMap((row) => (row.assigned_object_type === VM_INTERFACE && row.assigned_object_id) || []);
  const nics = await withIds(editor, INTERFACES, ids);
  const vms = await withIds(
    editor,
    VMS,
    nics.map(({ virtual_machine }) => virtual_machine.id),
  );
  return gatewaysIn([nics.map((nic) => nic.custom_fields), vms.map((vm) => [vm.custom_fields, vm.config_context])]);
}

async function withIds<T>(editor: Editor, table: Table<T>, wanted: readonly number[]): Promise<T[]> {
  const ids = [...new Set(wanted)];
  const reads = Array.from({ length: Math.ceil(ids.length / IDS_IN_ONE_READ) }, (_, at) =>
    editor.list(table, { id: ids.slice(at * IDS_IN_ONE_READ, (at + 1) * IDS_IN_ONE_READ) }),
  );
  return (await Promise.all(reads)).flat();
}
