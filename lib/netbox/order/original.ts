import { formatCidr, ipOf, isLinkLocal, withLength } from "../../input/ip";
import { UserError } from "../../user-error";
import { describeVm } from "../changes-text";
import type { Query } from "../client";
import type { Editor } from "../editor";
import { gatewaysIn } from "./gateways";
import { SettingsCopier } from "./identity";
import { boundsOf, type Subnet, type Subnets } from "./subnet";
import { ADDRESSES, DISKS, INTERFACES, PREFIXES, VMS } from "./tables";
import type { AddressRow, DiskRow, InterfaceRow, PrefixRow, VmRow } from "./tables";

/** An interface's address in one subnet. */
export interface OriginalAddress {
  readonly nic: InterfaceRow;
  readonly row: AddressRow;
  readonly subnet: Subnet;
  readonly isPrimary: boolean;
}

/** The VM that new ones are to be like. */
export interface Original {
  readonly vm: VmRow;
  /** The boot disk first. */
  readonly disks: readonly DiskRow[];
  readonly interfaces: readonly InterfaceRow[];
  /** One for each interface and subnet. */
  readonly addresses: readonly OriginalAddress[];
  readonly copier: SettingsCopier;
}

export async function readOriginal(editor: Editor, subnets: Subnets, idOrName: string): Promise<Original> {
  const vm = await findVm(editor, idOrName);
  const ofVm = { virtual_machine_id: [vm.id] };
  const [disks, interfaces, rows] = await Promise.all([
    editor.list(DISKS, ofVm),
    editor.list(INTERFACES, ofVm),
    editor.list(ADDRESSES, ofVm),
  ]);
  const isPrimary = ({ id }: AddressRow): boolean => id === vm.primary_ip4?.id || id === vm.primary_ip6?.id;
  const addresses: OriginalAddress[] = [];
  for (const row of rows.filter(isOwnAddress).sort((a, b) => Number(isPrimary(b)) - Number(isPrimary(a)))) {
    const nic = interfaces.find(({ id }) => id === row.assigned_object_id);
    const subnet = await subnets.of(await prefixOf(editor, vm, row));
    if (!nic || addresses.some((other) => other.nic === nic && other.subnet === subnet)) continue;
    subnet.avoid(gatewaysIn([vm.config_context, vm.custom_fields, nic.custom_fields]));
    addresses.push({ nic, row, subnet, isPrimary: isPrimary(row) });
  }
  const copier = new SettingsCopier([vm.name, ...rows.flatMap(({ address, dns_name }) => [address.text, dns_name])]);
  return { vm, disks: inSlotOrder(disks), interfaces, addresses, copier };
}

/** By id, by name, or by the part of its name before the domain. */
export async function findVm(editor: Editor, idOrName: string): Promise<VmRow> {
  const byId = /^\d+$/.test(idOrName) ? [{ id: [idOrName] }] : [];
  const queries: Query[] = [...byId, { name__ie: [idOrName] }, { name__isw: [`${idOrName}.`] }];
  for (const query of queries) {
    const found = await editor.list(VMS, query);
    if (found.length > 1)
      throw new UserError(`"${idOrName}" could be ${found.map(describeVm).join(" or ")}. Give the id.`);
    if (found[0]) return found[0];
  }
  throw new UserError(`NetBox has no VM with the id or name "${idOrName}". Check the spelling.`);
}

/** An address with a role, such as VIP or CARP, is a service's and not the machine's. */
function isOwnAddress({ role = "", status, address }: AddressRow): boolean {
  return (!role || role === "secondary") && status !== "deprecated" && !isLinkLocal(address);
}

async function prefixOf(editor: Editor, vm: VmRow, { address, vrf }: AddressRow): Promise<PrefixRow> {
  const network = formatCidr(withLength(ipOf(address.family, boundsOf(address).first), address.length));
  const prefix = (await editor.list(PREFIXES, { prefix: [network] })).find((row) => row.vrf?.id === vrf?.id);
  if (prefix) return prefix;
  throw new UserError(
    `${describeVm(vm)} has the address ${formatCidr(address)}, and NetBox has no prefix ${network} in its VRF ` +
      "to take another from. Add that prefix.",
  );
}

/** The copies' ids give their order. A sync tool's ids say nothing, but its names do. */
function inSlotOrder(disks: readonly DiskRow[]): readonly DiskRow[] {
  const isLabelled = disks.every(({ name }) => /^Hard disk \d+$/.test(name));
  return isLabelled ? disks.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })) : disks;
}
