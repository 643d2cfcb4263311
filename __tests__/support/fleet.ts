import { Testing, type TerraformStack } from "cdktf";
import { FleetStack, parseInventory, type FleetStackProps, type InventoryOptions } from "../../lib";
import { GUARD_NAME } from "../../lib/stack-names";
import { SSH_KEY } from "./ssh-key";

export const GUARD = `terraform_data.${GUARD_NAME}`;

/** What the simulated vCenter needs. */
export const BASE_PROPS = {
  datacenter: "dc-01",
  templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
  guest: { users: [{ name: "admin", sshKeys: [SSH_KEY] }] },
};

export type Props = Partial<FleetStackProps> & { options?: InventoryOptions };

export function nic(name: string, network = "my-vmware-network", more: object = {}) {
  return { name, ip: "dhcp", vmware_network_name: network, vmware_switch_name: "my-vmware-switch", ...more };
}

/** A record of the keyed format, named `vm<id>`. Its interface has the id `<id>0`. */
export function vm(id: number, fields: object = {}): any {
  return {
    id,
    name: `vm${id}`,
    status: "active",
    cluster_name: "testcluster12",
    vcpus: 2,
    memory: 2048,
    ...("disks" in fields ? {} : { disk: 10 }),
    custom_fields: { server_os: "freebsd14" },
    config_context: { vmware_datastore: "my-datastore" },
    interfaces: { [id * 10]: nic("vmx0") },
    ...fields,
  };
}

/** The field `config_context`, with these settings added. */
export function context(settings: object) {
  return { config_context: { vmware_datastore: "my-datastore", ...settings } };
}

/** The field `disks`, from sizes by id. */
export function disks(sizes: Record<number, number>) {
  return { disks: Object.fromEntries(Object.entries(sizes).map(([id, size]) => [id, { name: `disk${id}`, size }])) };
}

export function propsOf(records: object[], { options, ...props }: Props = {}): FleetStackProps {
  return { ...BASE_PROPS, inventory: props.inventory ?? parseInventory(records, options), ...props };
}

export function stackOf(records: object[], props?: Props) {
  return new FleetStack(Testing.app(), "fleet", propsOf(records, props));
}

export function jsonOf(stack: TerraformStack): any {
  stack.prepareStack();
  return JSON.parse(Testing.synth(stack, true));
}

export function synth(records: object[], props?: Props) {
  return jsonOf(stackOf(records, props));
}

export function resourceOf(record: object, props?: Props): any {
  return Object.values(synth([record], props).resource.vsphere_virtual_machine)[0];
}

export function guardKeysOf(json: any) {
  return Object.keys(json.locals.netbox_vsphere_guard_keys).sort();
}

export function releasedKeysOf(json: any): string[] {
  const moves = (json.moved ?? []).filter(({ from }: any) => from.startsWith(GUARD));
  return moves.map(({ to }: any) => /"(.*)"/.exec(to)![1]);
}
