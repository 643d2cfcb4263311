import type { AppliedVm } from "../../tofu/applied-state";
import { UserError } from "../../user-error";
import type { NetboxObject } from "../snapshot";
import { isRecord } from "../trim";
import { statusOf, type VmBundle } from "../vm-bundle";
import type { ReportEdit, ReportOptions } from "./types";

/** Statuses whose VMs are not meant to be in vCenter, so that nothing about them is worth recording. */
const ABSENT = ["planned", "decommissioning"];

const NOT_BUILT = {
  tainted: "It is tainted: its creation failed. Apply again.",
  missing: "It is not in the state: the apply did not get to it. Apply again.",
};

export interface Wishes {
  readonly edits: readonly ReportEdit[];
  /** Why something that was asked for is not among the edits. */
  readonly omissions: readonly string[];
}

/** What the state knows of a VM that its record, as pulled, does not. */
export function wishesFor(applied: AppliedVm, pulled: VmBundle, options: ReportOptions): Wishes {
  const status = statusOf(pulled.vm);
  if (ABSENT.includes(status)) return { edits: [], omissions: [] };
  if (applied.condition !== "built") return { edits: [], omissions: [NOT_BUILT[applied.condition]] };
  const macs = options.macs ? macWishes(applied, pulled) : { edits: [], omissions: [] };
  const uuid = options.uuidField === undefined ? [] : uuidEdits(applied, pulled.vm, options.uuidField);
  const activation: ReportEdit[] = status === "staged" ? [{ field: "status", from: status, to: "active" }] : [];
  return { edits: [...macs.edits, ...uuid, ...activation], omissions: macs.omissions };
}

function uuidEdits({ uuid }: AppliedVm, vm: NetboxObject, customField: string): ReportEdit[] {
  const from = customFieldsOf(vm)[customField];
  if (from === undefined || (from !== null && typeof from !== "string")) {
    throw new UserError(
      `VMs in the snapshot have no text custom field "${customField}". Create it in NetBox, and pull again.`,
    );
  }
  return uuid && from?.toLowerCase() !== uuid.toLowerCase() ? [{ field: "uuid", customField, from, to: uuid }] : [];
}

function macWishes({ nics }: AppliedVm, { interfaces }: VmBundle): Wishes {
  const edits: ReportEdit[] = [];
  const omissions: string[] = [];
  for (const { id, mac } of nics) {
    const row = interfaces.find((each) => each.id === id);
    if (!row || row.mac_address === mac) continue;
    const name = String(row.name);
    const listed = (typeof row.mac_address === "string" ? [row] : macObjectsOf(row)).map((each) => each.mac_address);
    // A MAC in NetBox is somebody's order to the next apply.
    if (listed.length > 0 && !listed.includes(mac)) {
      omissions.push(`${name} has ${mac}, but NetBox says ${listed.join(", ")}. Apply again, or correct NetBox.`);
    } else {
      edits.push({ field: "mac", interface: { id, name }, from: null, to: mac });
    }
  }
  return { edits, omissions };
}

/** What a record holds where the edit would write. */
export function currentValue({ vm, interfaces }: VmBundle, edit: ReportEdit): unknown {
  if (edit.field === "mac") return interfaces.find(({ id }) => id === edit.interface.id)?.mac_address;
  return edit.field === "uuid" ? customFieldsOf(vm)[edit.customField] : statusOf(vm);
}

/** `target`, with what `source` holds in the places where the edits write. */
export function carryOver(target: VmBundle, source: VmBundle, edits: readonly ReportEdit[]): VmBundle {
  return edits.reduce((result, edit): VmBundle => {
    if (edit.field === "status") return { ...result, vm: { ...result.vm, status: source.vm.status } };
    if (edit.field === "uuid") {
      const custom_fields = { ...customFieldsOf(result.vm), [edit.customField]: currentValue(source, edit) };
      return { ...result, vm: { ...result.vm, custom_fields } };
    }
    const from = source.interfaces.find(({ id }) => id === edit.interface.id);
    const interfaces = result.interfaces.map((row) => (row.id === from?.id ? withMac(row, from, edit.to) : row));
    return { ...result, interfaces };
  }, target);
}

function withMac(row: NetboxObject, source: NetboxObject, mac: string): NetboxObject {
  const others = macObjectsOf(row).filter((each) => each.mac_address !== mac);
  const all = [...others, ...macObjectsOf(source).filter((each) => each.mac_address === mac)];
  const objects = "mac_addresses" in row && { mac_addresses: all.sort((a, b) => a.id - b.id) };
  return { ...row, mac_address: source.mac_address, ...objects };
}

/** From NetBox 4.2 on, an interface's MACs are objects of their own. */
export function macObjectsOf(row: NetboxObject): readonly NetboxObject[] {
  return Array.isArray(row.mac_addresses) ? (row.mac_addresses as NetboxObject[]) : [];
}

function customFieldsOf({ custom_fields }: NetboxObject): Readonly<Record<string, unknown>> {
  return isRecord(custom_fields) ? custom_fields : {};
}
