import { appendFileSync } from "node:fs";
import type { Host } from "../../templates/host";
import type { Guest, GuestPayload } from "../guest";
import { familyOf, type OsFamily } from "../guest/os-family";
import type { WindowsCustomization } from "../guest/windows/customization";
import type { SkippedVm } from "../inventory/inventory";
import type { Problem, VmReference } from "../inventory/problem";
import type { DiskSpec, Hardware, InterfaceSpec, Placement, VmSpec, VmSummary } from "../inventory/vm-spec";
import type { Blueprint } from "./blueprint";
import { differencesOf, unmatchedOf } from "./discovered/differences";
import { isLeaving } from "./disk-slots";
import { holdNotices, type HoldNotice } from "./hold";
import type { FleetSettings } from "./settings";
import type { SettledFleet } from "./settle";

// Commands such as `check` run the user's own app, and its fleets tell them what they settled.
// So they agree with synthesis, and no setting is written twice.

/** Names the file to which an inspected app appends one line of JSON for each {@link InspectedFleet}. */
export const INSPECTION_VARIABLE = "NETBOX_VSPHERE_INSPECTION";

/** The id or name of the one VM whose guest is recorded. Those of a large fleet would not fit in a string. */
export const GUEST_VARIABLE = "NETBOX_VSPHERE_INSPECTED_VM";

/** For the `guest` commands: a JSON list of the ids or names of more such VMs. An empty one stands for all. */
export const GUESTS_VARIABLE = "NETBOX_VSPHERE_INSPECTED_VMS";

/** Set where the inspected synthesis is the one that will be planned, and so must leave all that any other does. */
export const PLANNING_VARIABLE = "NETBOX_VSPHERE_PLANNING";

/** One VM as it will be built. */
export interface InspectedVm {
  /** These two are empty where there is no project. */
  readonly stack: string;
  readonly address: string;
  readonly spec: VmSpec;
  /** These four have the fleet's props and `perVm` merged in, which `spec` has not. */
  readonly placement: Placement;
  readonly hardware: Hardware;
  readonly interfaces: readonly InterfaceSpec[];
  readonly disks: readonly (DiskSpec & { readonly slot: number })[];
  readonly template?: string;
  readonly origin?: "adopted" | "from-loop";
  readonly host: Host;
  /** These two are absent for an adopted VM, and for all but the VM that {@link GUEST_VARIABLE} names. */
  readonly guest?: Guest;
  readonly payload?: GuestPayload;
  /** Absent for an adopted VM. */
  readonly fingerprint?: string;
  /** Absent where the bootstrap is not this library's own. */
  readonly family?: OsFamily;
  /** Present for a VM that vCenter customizes, which has no `guest`. */
  readonly windows?: WindowsCustomization;
}

export interface InspectedFleet {
  readonly source: string;
  /** The absolute path of its `guestRecords`. Absent where there is no project. */
  readonly recordsFile?: string;
  readonly vms: readonly InspectedVm[];
  readonly decommissioned: readonly VmSummary[];
  readonly forgotten: readonly number[];
  readonly skipped: readonly SkippedVm[];
  readonly held?: readonly HoldNotice[];
  readonly problems: readonly Problem[];
  /** These two are absent without a discovery. The second has the paths of the VMs that have no record. */
  readonly differences?: readonly Problem[];
  readonly unrecorded?: readonly string[];
  /** Only where there is no project. An app gives its warnings as annotations. */
  readonly warnings?: readonly string[];
  /** Whether the problems stop the synthesis. */
  readonly failed: boolean;
  /** The app ended while it loaded its inventory, so none of its settings are in here. */
  readonly unloaded?: true;
}

/** Says where a VM is in the output. */
export type Locate = (blueprint: Blueprint) => Pick<InspectedVm, "stack" | "address">;

export function isInspected(): boolean {
  return Boolean(process.env[INSPECTION_VARIABLE]);
}

/** Whether the output is thrown away, so that no file of the project may change. */
export function isDryRun(): boolean {
  return isInspected() && !process.env[PLANNING_VARIABLE];
}

/** The one way by which an app tells a command anything. */
export function tellCommand(fleet: InspectedFleet): void {
  const file = process.env[INSPECTION_VARIABLE];
  if (file) appendFileSync(file, `${JSON.stringify(trimmed(fleet))}\n`, { mode: 0o600 });
}

export function inspected(settled: SettledFleet, settings: FleetSettings, locate: Locate): InspectedFleet {
  const { blueprints, decommissioned, forgotten, skipped, problems, failed } = settled;
  const { discovered } = settings.inventory;
  return {
    source: settings.inventory.source,
    recordsFile: settings.records?.file,
    vms: blueprints.map((blueprint) => {
      const { spec, placement, options, interfaces, disks, template: key, origin, host, guest } = blueprint;
      const template = key === undefined ? undefined : settings.templates?.get(key);
      return {
        ...locate(blueprint),
        spec,
        placement,
        hardware: options.hardware ?? {},
        interfaces,
        disks: disks.flatMap((disk) => (disk.spec && !isLeaving(disk) ? [{ ...disk.spec, slot: disk.slot }] : [])),
        template: template && (template.name ?? spec.os),
        origin: origin?.kind,
        host,
        guest: guest?.guest,
        payload: guest?.payload,
        windows: blueprint.windows?.customization,
        fingerprint: (guest ?? blueprint.windows)?.fingerprint,
        family: guest && familyOf(guest.os),
      };
    }),
    decommissioned,
    forgotten: forgotten.map(({ id }) => id),
    skipped,
    held: holdNotices(settled),
    problems,
    differences: discovered && [...differencesOf(blueprints), ...unmatchedOf(settled.held)],
    unrecorded: discovered?.unrecorded.map(({ path }) => path),
    failed,
  };
}

/** Whether a user who typed `idOrName` may mean this VM. */
export function answersTo(vm: VmReference & { readonly vsphereName?: string }, idOrName: string): boolean {
  return [String(vm.id), vm.name, vm.vsphereName].includes(idOrName);
}

function trimmed(fleet: InspectedFleet): InspectedFleet {
  const [one, list] = [process.env[GUEST_VARIABLE], process.env[GUESTS_VARIABLE]];
  const wanted = list ? (JSON.parse(list) as string[]) : one ? [one] : undefined;
  const isWanted = ({ spec }: InspectedVm): boolean =>
    wanted !== undefined && (wanted.length === 0 || wanted.some((idOrName) => answersTo(spec, idOrName)));
  return {
    ...fleet,
    vms: (process.env[PLANNING_VARIABLE] ? fleet.vms.map(withoutDevices) : fleet.vms).map((vm) => ({
      ...vm,
      spec: withoutContext(vm.spec),
      ...(!isWanted(vm) && { guest: undefined, payload: undefined }),
    })),
    decommissioned: fleet.decommissioned.map(withoutContext),
    skipped: fleet.skipped.map(withoutContext),
  };
}

/** `plan` and `apply` need only a VM's names and place, and the rest is most of a large fleet's inspection. */
function withoutDevices({ stack, address, origin, spec, host }: InspectedVm): InspectedVm {
  const none = { interfaces: [], disks: [] };
  return {
    stack,
    address,
    origin,
    ...none,
    placement: {},
    hardware: {},
    spec: { ...spec, ...none },
    host: { ...host, ...none },
  };
}

/** These may hold secrets, and no command needs them. */
function withoutContext<T extends VmSummary>(vm: T): T {
  return { ...vm, configContext: {}, customFields: {}, guest: undefined, running: undefined };
}
