import { formatCidr } from "../../input/ip";
import { toBoolean } from "../../input/values";
import { UserError } from "../../user-error";
import { describeVm } from "../changes-text";
import { isInvalid, withEditor, type Editor } from "../editor";
import { NetboxError } from "../netbox-error";
import type { NetboxConnection } from "../options";
import { ALLOCATED, Claim, reserveAll } from "./claim";
import { gatewaysIn } from "./gateways";
import { prefixesNamedBy } from "./named-prefixes";
import { primaryField, type Order, type OrderedAddress } from "./order";
import { findVm } from "./original";
import { Subnets, type AddressRules } from "./subnet";
import { ADDRESSES, INTERFACES, VMS, type AddressRow, type InterfaceRow, type VmRow } from "./tables";

export interface AllocateOptions extends NetboxConnection, AddressRules {
  /** Ids or names. @default - every staged VM */
  readonly vms?: readonly string[];
  /** Takes the addresses, which are otherwise only listed. @default false */
  readonly write?: boolean;
}

/** An interface and a subnet in which it is to have an address. */
interface Need {
  readonly nic: InterfaceRow;
  readonly claim: Claim;
  readonly assigned?: AddressRow;
  /** Whether the address is to become the VM's primary one. */
  readonly primary: boolean;
}

/** Gives addresses to the interfaces of staged VMs that have none. A VM that cannot have them stops no other. */
export function allocateAddresses(options: AllocateOptions): Promise<Order[]> {
  return withEditor(options, "netbox-vsphere allocate", async (editor) => {
    const subnets = new Subnets(editor, options);
    const orders: Order[] = [];
    for (const vm of await stagedVms(editor, options.vms ?? [])) {
      const order = { id: vm.id, name: vm.name, records: [] };
      try {
        const { needs, notes } = await needsOf(editor, subnets, vm);
        const open = needs.filter(({ assigned, primary }) => primary || !assigned);
        const previews = await preview(subnets, open);
        const addresses = options.write ? await write(editor, vm, needs) : previews;
        const outcome = open.length === 0 ? "unchanged" : options.write ? "written" : "pending";
        if (open.length + notes.length > 0) orders.push({ ...order, outcome, addresses, notes });
      } catch (error) {
        if (!(error instanceof UserError) || (error instanceof NetboxError && !isInvalid(error))) throw error;
        orders.push({ ...order, outcome: "failed", addresses: [], notes: [error.message] });
      }
    }
    return orders;
  });
}

async function stagedVms(editor: Editor, named: readonly string[]): Promise<VmRow[]> {
  if (named.length === 0) return editor.list(VMS, { status: ["staged"] });
  const vms = await Promise.all(named.map((idOrName) => findVm(editor, idOrName)));
  const other = vms.find(({ status }) => status !== "staged");
  if (other) throw new UserError(`${describeVm(other)} is ${other.status}. Only staged VMs are given addresses.`);
  return vms;
}

async function needsOf(editor: Editor, subnets: Subnets, vm: VmRow): Promise<{ needs: Need[]; notes: string[] }> {
  const ofVm = { virtual_machine_id: [vm.id] };
  const [interfaces, addresses] = await Promise.all([editor.list(INTERFACES, ofVm), editor.list(ADDRESSES, ofVm)]);
  const needs: Need[] = [];
  const notes: string[] = [];
  const settledPrimaries = new Set((["primary_ip4", "primary_ip6"] as const).filter((field) => vm[field]));
  for (const nic of interfaces.filter(
    ({ enabled, custom_fields }) => enabled && !toBoolean(custom_fields.vmware_ignore),
  )) {
    const own = addresses.filter(({ assigned_object_id }) => assigned_object_id === nic.id);
    if (own.some(({ description }) => description !== ALLOCATED)) continue;
    const named = await prefixesNamedBy(editor, nic);
    if (own.length === 0) notes.push(...named.notes);
    for (const prefix of named.prefixes) {
      const subnet = await subnets.of(prefix);
      subnet.avoid(gatewaysIn([vm.config_context, vm.custom_fields, nic.custom_fields]));
      const claim = new Claim(editor, subnet, `interface ${nic.id}`);
      const assigned = await claim.assignedTo(nic.id);
      // An interface that has addresses gets only those that a run which broke off had reserved.
      if (!assigned && own.length > 0 && !(await claim.reserved())) continue;
      const field = primaryField(prefix.prefix);
      needs.push({ nic, claim, assigned, primary: !settledPrimaries.has(field) });
      settledPrimaries.add(field);
    }
  }
  return { needs, notes };
}

async function preview(subnets: Subnets, needs: readonly Need[]): Promise<OrderedAddress[]> {
  const addresses: OrderedAddress[] = [];
  for (const { nic, claim, assigned, primary } of needs) {
    const address = assigned?.address ?? (await claim.reserved()) ?? subnets.preview(claim.subnet);
    addresses.push({ interface: nic.name, address: formatCidr(address), primary });
  }
  return addresses;
}

async function write(editor: Editor, vm: VmRow, needs: readonly Need[]): Promise<OrderedAddress[]> {
  await reserveAll(needs.filter(({ assigned }) => !assigned).map(({ claim }) => claim));
  const addresses: OrderedAddress[] = [];
  for (const { nic, claim, assigned, primary } of needs) {
    const dnsName = primary && /^[a-z\d-]+(\.[a-z\d-]+)+$/i.test(vm.name) ? vm.name.toLowerCase() : undefined;
    const { id, address } = await claim.assign(nic.id, { tenant: vm.tenant?.id, dns_name: dnsName });
    if (primary) await editor.change(VMS, vm.id, { [primaryField(address)]: id });
    if (primary || !assigned) addresses.push({ interface: nic.name, address: formatCidr(address), primary, dnsName });
  }
  return addresses;
}
