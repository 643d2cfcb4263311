import type { InterfaceSpec, Placement, VmSpec } from "../../inventory/vm-spec";
import { namePattern, pathPattern } from "../text/vsphere-name";
import { DISK_ADDRESS } from "../vm/disks";
import type { Origin } from "../vm/origin";
import type { AdoptOptions, FleetProps } from "./fleet-props";
import { adoptOptionsFaults } from "./prop-schemas";

/** What a VM that this library did not build brings along. */
export interface Heritage {
  readonly origin?: Origin;
  /** In the order of the VM's network adapters. */
  readonly interfaces: readonly InterfaceSpec[];
  /** The pattern that finds an adopted VM. */
  readonly importPath?: string;
  readonly faults: readonly string[];
}

export function heritageOf(
  spec: VmSpec,
  placement: Placement,
  { adopt, fromLoop, inventory, forget }: FleetProps,
): Heritage {
  const adoption = selects(adopt, spec);
  const looped = selects(fromLoop?.vms, spec);
  if (adoption) {
    const options = adoption === true ? {} : adoption;
    const faults = adoptOptionsFaults(options);
    if (looped) faults.push("is in both `adopt` and `fromLoop`. Keep it in one.");
    const namesake = inventory.decommissioned.find(({ id, name }) => name === spec.name && !forget?.includes(id));
    if (namesake) {
      faults.push(
        `is adopted while VM ${namesake.id} of the same name is destroyed. If they are one VM, \`forget\` ${namesake.id}.`,
      );
    }
    return faults.length > 0
      ? { interfaces: spec.interfaces, origin: { kind: "adopted", disks: [] }, faults }
      : adopted(spec, placement, options);
  }
  if (!looped) return { interfaces: spec.interfaces, faults: [] };
  return {
    origin: { kind: "from-loop", disks: [{ label: fromLoop?.diskLabel ?? "tfd0" }] },
    // HCL walks a map in the order of its keys as text, so "1000" comes before "999".
    interfaces: spec.interfaces.toSorted((a, b) => (String(a.id) < String(b.id) ? -1 : 1)),
    faults: [],
  };
}

function selects<T>(selection: readonly number[] | ((vm: VmSpec) => T) | undefined, spec: VmSpec): T | boolean {
  return typeof selection === "function" ? selection(spec) : (selection?.includes(spec.id) ?? false);
}

function adopted(spec: VmSpec, { datacenter = "", folder }: Placement, options: AdoptOptions): Heritage {
  const { path, disks = [], interfaces: order = [] } = options;
  const place = ({ id }: InterfaceSpec): number => (order.includes(id) ? order.indexOf(id) : order.length);
  const home = pathPattern(["", datacenter, "vm", ...(folder ? [folder] : [])].join("/"));
  const faults = disks
    .filter(({ address }) => address !== undefined && !DISK_ADDRESS.test(address))
    .map(({ label, address }) => `adopt gives "${label}" the address "${address}". Write it like scsi:0:1.`);
  return {
    origin: { kind: "adopted", disks },
    interfaces: spec.interfaces.toSorted((a, b) => place(a) - place(b)),
    importPath: path === undefined ? `${home}/${namePattern(spec.vsphereName)}` : pathPattern(path),
    faults,
  };
}
