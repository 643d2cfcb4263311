import type { InterfaceSpec, Placement, VmSpec } from "../inventory/vm-spec";
import { namePattern, pathPattern } from "../constructs/text/name-pattern";
import type { Origin } from "./origin";
import type { AdoptOptions, FleetProps } from "../constructs/fleet/fleet-props";
import { adoptOptionsFaults } from "../constructs/fleet/prop-schemas";

/** What a VM that this library did not build brings along. */
export interface Heritage {
  readonly origin?: Origin;
  /** In the order of the VM's network adapters. */
  readonly interfaces: readonly InterfaceSpec[];
  /** The pattern that finds an adopted VM. */
  readonly importPath?: string;
  readonly faults: readonly string[];
}

export function heritageOf(spec: VmSpec, placement: Placement, props: FleetProps): Heritage {
  const { adopt, fromLoop } = props;
  const adoption = selects(adopt, spec);
  const looped = selects(fromLoop?.vms, spec);
  if (adoption) {
    const options = adoption === true ? {} : adoption;
    const faults = [...adoptOptionsFaults(options), ...namesakeFaults(spec, props)];
    if (looped) faults.push("is in both `adopt` and `fromLoop`. Keep it in one.");
    return { ...adopted(spec, placement, faults.length > 0 ? {} : options), faults };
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

function adopted(
  spec: VmSpec,
  { datacenter = "", folder }: Placement,
  options: AdoptOptions,
): Omit<Heritage, "faults"> {
  const { path, disks = [], interfaces: order = [] } = options;
  const place = ({ id }: InterfaceSpec): number => (order.includes(id) ? order.indexOf(id) : order.length);
  const home = pathPattern(["", datacenter, "vm", ...(folder ? [folder] : [])].join("/"));
  return {
    origin: { kind: "adopted", disks },
    interfaces: spec.interfaces.toSorted((a, b) => place(a) - place(b)),
    importPath: path === undefined ? `${home}/${namePattern(spec.vsphereName)}` : pathPattern(path),
  };
}

/** A record that was made again would have its VM imported and destroyed in one apply. */
function namesakeFaults({ name }: VmSpec, { inventory, forget = [] }: FleetProps): string[] {
  return inventory.decommissioned
    .filter((other) => other.name === name && !forget.includes(other.id))
    .map(({ id }) => `is adopted while VM ${id} of the same name is destroyed. If they are one VM, \`forget\` ${id}.`);
}
