import type { Problem } from "./problem";
import type { VmSpec, VmSummary } from "./vm-spec";

export interface SkippedVm extends VmSummary {
  /** Its status says not to build it, or it has problems. */
  readonly reason: "status" | "invalid";
}

/** What to do about a VM that has problems: `fail` at once, `defer` the failure to the `Fleet`, or `skip` the VM. */
export type InvalidVmPolicy = "fail" | "defer" | "skip";

/** The selected VMs of one input. Every list is in the order of NetBox's ids. */
export interface Inventory {
  /** The file, folder or server that it came from, for messages. */
  readonly source: string;
  /** The VMs that should exist. */
  readonly vms: readonly VmSpec[];
  /** The VMs that the next apply destroys. */
  readonly decommissioned: readonly VmSummary[];
  readonly skipped: readonly SkippedVm[];
  /** What is wrong with the VMs that were skipped as invalid. */
  readonly problems: readonly Problem[];
  /** A `Fleet` treats the problems that it finds itself, such as a missing template, the same way. */
  readonly onInvalid: InvalidVmPolicy;
}
