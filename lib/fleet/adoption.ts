import type { InterfaceSpec, Placement, VmSpec } from "../inventory/vm-spec";
import { shownName } from "../vsphere-name";
import type { Origin } from "./origin";
import { adoptOptionsProblems } from "./setting-schemas";
import type { AdoptOptions, FleetSettings } from "./settings";

/** What a VM that this library did not build brings along. */
export interface Adoption {
  readonly origin?: Origin;
  /** In the order of the VM's network adapters. */
  readonly interfaces: readonly InterfaceSpec[];
  /** The names in the path of an adopted VM, after an empty one for the root. */
  readonly importPath?: readonly string[];
  /** The machine that an adopted VM must be, where all else about it comes from the discovery too. */
  readonly importUuid?: string;
  readonly problems: readonly string[];
}

export function adoptionOf(spec: VmSpec, placement: Placement, settings: FleetSettings): Adoption {
  const { adopt, fromLoop } = settings;
  const looped = selects(fromLoop?.vms, spec);
  const adoption = adopt === "discovered" ? isUnclaimed(spec, settings) && !looped : selects(adopt, spec);
  if (adoption) {
    const options = adoption === true ? {} : adoption;
    const problems = [...adoptOptionsProblems(options), ...namesakeProblems(spec, settings)];
    if (looped)
      problems.push(
        "is in both `adopt` and `fromLoop`. Keep it in one. " +
          "`fromLoop` is only for VMs that a for_each loop put in this state.",
      );
    // Whoever describes a VM by hand may mean another than the one that was matched.
    const running = Object.keys(options).length === 0 ? spec.running : undefined;
    const found = running && { importPath: running.path.split("/").map(shownName), importUuid: running.uuid };
    return { ...adopted(spec, placement, problems.length > 0 ? {} : options), ...found, problems };
  }
  if (!looped) return { interfaces: spec.interfaces, problems: [] };
  return {
    origin: { kind: "from-loop", disks: [{ label: fromLoop?.diskLabel ?? "tfd0" }] },
    // HCL walks a map in the order of its keys as text, so "1000" comes before "999".
    interfaces: spec.interfaces.toSorted((a, b) => (String(a.id) < String(b.id) ? -1 : 1)),
    problems: [],
  };
}

/** Whether it runs, and was built by somebody else or for a record that has been let go. */
function isUnclaimed({ running }: VmSpec, { forget = [] }: FleetSettings): boolean {
  return running !== undefined && (!running.built || forget.includes(running.machine.builtFor ?? NaN));
}

function selects<T>(selection: readonly number[] | ((vm: VmSpec) => T) | undefined, spec: VmSpec): T | boolean {
  return typeof selection === "function" ? selection(spec) : (selection?.includes(spec.id) ?? false);
}

function adopted(
  spec: VmSpec,
  { datacenter = "", folder }: Placement,
  options: AdoptOptions,
): Omit<Adoption, "problems"> {
  const { path, disks = [], interfaces: order = [] } = options;
  const place = ({ id }: InterfaceSpec): number => (order.includes(id) ? order.indexOf(id) : order.length);
  const home = ["", datacenter, "vm", ...(folder ? [folder] : [])].join("/").split("/");
  return {
    origin: { kind: "adopted", disks },
    interfaces: spec.interfaces.toSorted((a, b) => place(a) - place(b)),
    importPath: path === undefined ? [...home, spec.vsphereName] : path.split("/"),
  };
}

/** A record that was made again would have its VM imported and destroyed in one apply. */
function namesakeProblems({ name }: VmSpec, { inventory, forget = [] }: FleetSettings): string[] {
  return inventory.decommissioned
    .filter((other) => other.name === name && !forget.includes(other.id))
    .map(
      ({ id }) =>
        `is adopted while VM ${id} of the same name is destroyed. If they are one VM, \`forget\` ${id}. That fleet prop leaves the machine running.`,
    );
}
