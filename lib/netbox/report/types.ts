import type { NetboxConnection } from "../options";
import type { Snapshot } from "../snapshot";

/** What an apply built, and what of that to record in NetBox. */
export interface ReportOptions extends NetboxConnection {
  /** What `tofu show -json` prints after the apply, parsed. */
  readonly state: unknown;
  /** The pull that was applied. Its branch, if it has one, is the branch that is written to. */
  readonly snapshot: Snapshot;
  /**
   * Makes the edits, which are otherwise only listed.
   * @default false
   */
  readonly write?: boolean;
  /**
   * Records the MAC of each interface that has none.
   * @default false
   */
  readonly macs?: boolean;
  /**
   * The VM's text custom field in which to record its BIOS UUID.
   * @default - it is not recorded
   */
  readonly uuidField?: string;
}

/** One value to be set in NetBox. */
export type ReportEdit = { readonly from: string | null; readonly to: string } & (
  | { readonly field: "status" }
  | { readonly field: "uuid"; readonly customField: string }
  | { readonly field: "mac"; readonly interface: { readonly id: number; readonly name: string } }
);

/** What a report did, or would do, to one VM's record. */
export interface ReportedVm {
  /** The NetBox id. */
  readonly id: number;
  /** The name in NetBox. */
  readonly name: string;
  /** `pending` edits wait for `write`. A VM is `skipped` on purpose, and has `failed` where NetBox refused an edit. */
  readonly outcome: "pending" | "written" | "skipped" | "failed";
  /** What is pending, or was written. */
  readonly edits: readonly ReportEdit[];
  /** What was left out, and why. */
  readonly notes: readonly string[];
}

/** What `reportToNetbox` did, or would do, in NetBox. */
export interface Report {
  /** In the order of their ids. VMs of which NetBox knows everything already are left out. */
  readonly vms: readonly ReportedVm[];
  /** The snapshot with what NetBox has been told, so that the next pull finds nothing new. */
  readonly snapshot: Snapshot;
}
