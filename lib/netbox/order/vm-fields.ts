import { isFields, type Fields } from "../../input/values";
import { UserError } from "../../user-error";
import { describeVm } from "../changes-text";
import type { Editor } from "../editor";
import type { Original, OriginalAddress } from "./original";
import { CLUSTERS, type InterfaceRow, type VmRow } from "./tables";

/** How new VMs differ from the one that they are like. */
export interface Differences {
  readonly cpus?: number;
  readonly memoryMb?: number;
  /** Sizes in GB by the virtual disk's name. The empty name is the boot disk's. */
  readonly disksGb?: ReadonlyMap<string, number>;
  /** The name of a cluster in NetBox. */
  readonly cluster?: string;
  readonly datastore?: string;
  readonly folder?: string;
}

/** What NetBox is sent for each new VM, less its name. */
export interface VmFields {
  readonly vm: Fields & Pick<VmRow, "vcpus" | "memory" | "disk"> & { readonly cluster?: number };
  readonly disks: readonly (Fields & { readonly name: string; readonly size: number })[];
}

export async function vmFields(editor: Editor, original: Original, differences: Differences): Promise<VmFields> {
  const { vm, disks, copier } = original;
  const { cpus, memoryMb, disksGb = new Map<string, number>() } = differences;
  const stranger = [...disksGb.keys()].find((name) => name && !disks.some((disk) => disk.name === name));
  if (stranger) {
    const has =
      disks.length > 0 ? `Its disks are ${disks.map(({ name }) => name).join(", ")}.` : "Give --disk a size alone.";
    throw new UserError(`${describeVm(vm)} has no virtual disk "${stranger}". ${has}`);
  }
  const resized = (gb: number | undefined, size: number): number =>
    gb === undefined ? size : gb * perGb(editor, size);
  const { tags, custom_fields } = copier.extensions(vm);
  const settings = { custom_fields, local_context_data: copier.context(vm.local_context_data ?? {}) };
  setSetting(settings, vm, "vmware_datastore", differences.datastore);
  setSetting(settings, vm, "vmware_folder", differences.folder);
  return {
    vm: {
      ...(await placeOf(editor, vm, differences.cluster)),
      platform: vm.platform?.id,
      role: vm.role?.id,
      tenant: vm.tenant?.id,
      virtual_machine_type: vm.virtual_machine_type?.id,
      vcpus: cpus ?? vm.vcpus,
      memory: memoryMb ?? vm.memory,
      // NetBox adds up the virtual disks by itself.
      disk: disks.length > 0 ? undefined : resized(disksGb.get(""), vm.disk ?? 0) || undefined,
      tags,
      custom_fields: settings.custom_fields,
      local_context_data: Object.keys(settings.local_context_data).length > 0 ? settings.local_context_data : undefined,
    },
    disks: disks.map((disk, slot) => ({
      name: disk.name,
      size: resized(disksGb.get(disk.name) ?? (slot === 0 ? disksGb.get("") : undefined), disk.size),
      ...copier.extensions(disk),
    })),
  };
}

export function interfaceFields(nic: InterfaceRow, { copier }: Original): Fields {
  const { name, enabled, mtu, mode, vrf, untagged_vlan, tagged_vlans } = nic;
  const vlans = { untagged_vlan: untagged_vlan?.id, tagged_vlans: tagged_vlans.map(({ id }) => id) };
  return { name, enabled, mtu, ...(mode && { mode, ...vlans }), vrf: vrf?.id, ...copier.extensions(nic) };
}

/** The original's DNS name with the new VM's name in the place of its own, so `web1-mgmt` becomes `web3-mgmt`. */
export function dnsNameOf(name: string, { row, isPrimary }: OriginalAddress, { vm }: Original): string {
  const [host = "", old = ""] = [name, vm.name].map((full) => full.toLowerCase().split(".")[0]);
  const rest = row.dns_name.startsWith(old) ? row.dns_name.slice(old.length) : undefined;
  const domain = domainOf(row.dns_name);
  const suffix = rest !== undefined && /^([.-]|$)/.test(rest) ? rest : undefined;
  const hasOwnDomain = domainOf(name) !== domainOf(vm.name) || !row.dns_name;
  const dnsName = isPrimary && hasOwnDomain ? name.toLowerCase() : host + (suffix ?? domain);
  return (isPrimary || suffix !== undefined) && /^[a-z\d]([a-z\d.-]*[a-z\d])?$/.test(dnsName) ? dnsName : "";
}

/** With its leading dot, or empty. */
export function domainOf(name: string): string {
  return /\..*/.exec(name)?.[0] ?? "";
}

/** Sizes are in GB up to NetBox 4.0, and then in MB, of which a site counts 1000 or 1024 to the GB. */
function perGb(editor: Editor, example: number): number {
  if (!editor.isAtLeast("4.1")) return 1;
  return example % 1024 === 0 && example % 1000 !== 0 ? 1024 : 1000;
}

async function placeOf(
  editor: Editor,
  vm: VmRow,
  name?: string,
): Promise<{ cluster?: number; site?: number; device?: number }> {
  // In a cluster, the device is only where DRS last put the original.
  if (name === undefined)
    return { cluster: vm.cluster?.id, site: vm.site?.id, device: vm.cluster ? undefined : vm.device?.id };
  const found = await editor.list(CLUSTERS, /^\d+$/.test(name) ? { id: [name] } : { name: [name] });
  if (found[0] && found.length === 1) return { cluster: found[0].id };
  const remedy = found[0] ? `Give the id of one: ${found.map(({ id }) => id).join(", ")}.` : "Check the spelling.";
  throw new UserError(`NetBox has ${found.length || "no"} clusters called "${name}". ${remedy}`);
}

/** In its custom field, or else in the local context under the key that has it, since two values would be a problem. */
function setSetting(
  target: { custom_fields: Fields; local_context_data: Fields },
  original: VmRow,
  key: string,
  value: string | undefined,
): void {
  if (value === undefined) return;
  if (key in original.custom_fields) {
    target.custom_fields = { ...target.custom_fields, [key]: value };
    return;
  }
  const local = { ...target.local_context_data };
  const context = original.config_context ?? {};
  const groups = Object.keys(context).filter((group) => isFields(context[group]) && key in context[group]);
  for (const group of groups) local[group] = { ...(local[group] as Fields | undefined), [key]: value };
  if (key in context || groups.length === 0) local[key] = value;
  target.local_context_data = local;
}
