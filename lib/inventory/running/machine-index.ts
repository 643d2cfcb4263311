import { toText } from "../../input/values";
import type { DiscoveredVm, Discovery, UnreadableVm } from "../../vcenter/discovery";
import { deriveMac, isDerivable, isReservedByVsphere } from "../mac";
import type { InterfaceRecord, VmRecord } from "../records";
import { isDummyInterface } from "../sync-tools";

/** A VM that vCenter has. */
export type Machine = DiscoveredVm | UnreadableVm;

/** Such as `vm_uuid`. A field like `source_uuid` names another VM. */
const UUID_FIELD = /^((vm|vmware|vsphere|vcenter|vcsa|instance|bios)_)*uuid$/i;

/** Finds the machines that answer to what a record says. */
export class MachineIndex {
  private readonly byUuid = new Map<string, Machine[]>();
  private readonly byMac = new Map<string, Machine[]>();
  private readonly byName = new Map<string, Machine[]>();

  constructor({ vms, unreadableVms }: Discovery) {
    for (const machine of [...vms, ...unreadableVms]) {
      // Some tools record the BIOS UUID and some the instance UUID, under the same field name.
      for (const uuid of [machine.uuid, machine.instanceUuid]) add(this.byUuid, uuidDigits(uuid), machine);
      for (const { mac } of "nics" in machine ? machine.nics : []) add(this.byMac, mac, machine);
      add(this.byName, machine.name.toLowerCase(), machine);
    }
  }

  withUuidOf({ raw, customFields }: VmRecord): Machine[] {
    const fields = Object.keys(customFields).filter((name) => UUID_FIELD.test(name));
    const values = [raw.serial, ...fields.map((name) => customFields[name])];
    return find(this.byUuid, values.map(toText).map(uuidDigits));
  }

  /** A bridge such as docker0 has the same MAC in many guests. */
  withMacOf({ interfaces }: VmRecord): Machine[] {
    return find(this.byMac, interfaces.filter((nic) => !nic.parent && !isDummyInterface(nic)).flatMap(possibleMacs));
  }

  called(name: string): Machine[] {
    return find(this.byName, [name.toLowerCase()]);
  }

  /** The provider knows a VM by its BIOS UUID alone. */
  copiesOf(machine: DiscoveredVm): Machine[] {
    return find(this.byUuid, [uuidDigits(machine.uuid)]).filter(
      (other) => other !== machine && other.uuid === machine.uuid,
    );
  }
}

/** Those that NetBox has, and the one that this library would have given the NIC. */
export function possibleMacs({ id, macs }: InterfaceRecord): readonly string[] {
  return macs.every(isReservedByVsphere) && isDerivable(id) ? [...macs, deriveMac(id)] : macs;
}

/** A guest shows its BIOS UUID as a serial number: `VMware-42 03 f1 …`. */
function uuidDigits(text = ""): string | undefined {
  const digits = text.toLowerCase().replace(/^vmware|[-\s{}]/g, "");
  return /^[0-9a-f]{32}$/.test(digits) ? digits : undefined;
}

function add(index: Map<string, Machine[]>, key: string | undefined, machine: Machine): void {
  if (key) index.set(key, [...(index.get(key) ?? []), machine]);
}

function find(index: ReadonlyMap<string, Machine[]>, keys: readonly (string | undefined)[]): Machine[] {
  return [...new Set(keys.flatMap((key) => index.get(key ?? "") ?? []))];
}
