import { NETBOX_IDS_OUTPUT } from "../../lib/stack-names";

export interface BuiltVm {
  id: number;
  /** MACs, by interface id, in the order of the NICs. */
  nics?: [number, string][];
  tainted?: boolean;
  deposed_key?: string;
}

export const uuidOf = (id: number) => `4203f1c2-0000-4000-8000-${String(id).padStart(12, "0")}`;

/** What `tofu show -json` prints for a fleet. `unbuilt` VMs are in its output, but not among its resources. */
export function shownState(built: BuiltVm[], unbuilt: BuiltVm[] = []): any {
  const ids = [...built, ...unbuilt].map(({ id, nics = [] }) => [
    `vm-${id}`,
    { vm: id, interfaces: nics.map(([nic]) => nic) },
  ]);
  const resources = built.map(({ id, nics = [], ...marks }) => ({
    address: `vsphere_virtual_machine.vm-${id}`,
    mode: "managed",
    type: "vsphere_virtual_machine",
    name: `vm-${id}`,
    values: { uuid: uuidOf(id), network_interface: nics.map(([, mac_address]) => ({ mac_address })) },
    ...marks,
  }));
  const outputs = { [NETBOX_IDS_OUTPUT]: { value: JSON.stringify(Object.fromEntries(ids)) } };
  return { format_version: "1.0", values: { outputs, root_module: { resources } } };
}
