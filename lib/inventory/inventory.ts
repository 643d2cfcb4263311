import type { Discovery, VmLocation } from "../vcenter/discovery";
import type { Problem } from "./problem";
import type { VmSpec, VmSummary } from "./vm-spec";

/** A selected VM that is not built. */
export interface SkippedVm extends VmSummary {
  /** Its status says not to build it, it has problems, or it is one of vSphere's own cluster agents (vCLS). */
  readonly reason: "status" | "invalid" | "agent";
}

/**
 * What to do about a VM that has problems: `fail` at once, `defer` the failure to the `Fleet`, or `skip` the VM, which
 * stops the plan if it exists. `hold` leaves it exactly as it is if it exists, does not build it otherwise, and lets the
 * other VMs go ahead.
 */
export type InvalidVmPolicy = "fail" | "defer" | "skip" | "hold";

/** The selected VMs of one input. Every list is in the order of NetBox's ids. */
export interface Inventory {
  /** The file, folder or server that it came from, for messages. */
  readonly source: string;
  /** The VMs that should exist. */
  readonly vms: readonly VmSpec[];
  /** The VMs that the next apply destroys. */
  readonly decommissioned: readonly VmSummary[];
  /** The VMs that are not built, each with the reason. */
  readonly skipped: readonly SkippedVm[];
  /** What is wrong with the VMs that were skipped as invalid. */
  readonly problems: readonly Problem[];
  /** A `Fleet` treats the problems that it finds itself, such as a missing template, the same way. */
  readonly onInvalid: InvalidVmPolicy;
  /** @internal Under `hold`, the VMs that are held for using an address or a MAC of the VM with this id. */
  readonly rivals?: ReadonlyMap<number, readonly number[]>;
  /** @internal What could be read of the invalid VMs. A size that could not is 0, and a name is empty. */
  readonly rejected?: readonly VmSpec[];
  /** @internal What may be a slip, yet leaves its VM valid. */
  readonly warnings?: readonly Problem[];
  /** @internal */
  readonly discovered?: Discovered;
}

/** The discovery, and what matching the records to it has left over. */
export interface Discovered {
  readonly vcenter: Discovery;
  /** The VMs that no record answers to. */
  readonly unrecorded: readonly VmLocation[];
  /** The id of the decommissioned record that stands for a VM, by the VM's UUID. */
  readonly doomed: ReadonlyMap<string, number>;
}
