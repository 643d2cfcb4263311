import { appendFileSync } from "node:fs";
import type { Host } from "../templates/host";
import type { Guest, GuestPayload } from "./guest";
import type { SkippedVm } from "./inventory/inventory";
import { InventoryError, type Problem } from "./inventory/problem";
import type { DiskSpec, Hardware, InterfaceSpec, Placement, VmSpec, VmSummary } from "./inventory/vm-spec";
import { UserError } from "./user-error";

// Commands such as `check` run the user's own app, and its fleets tell them what they planned.
// So they agree with synthesis, and no setting is written twice.

/** Names the file to which an inspected app appends one line of JSON for each {@link InspectionEntry}. */
export const INSPECTION_VARIABLE = "NETBOX_VSPHERE_INSPECTION";

/** One VM as it will be built. */
export interface InspectedVm {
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
  readonly guest?: Guest;
  readonly payload?: GuestPayload;
}

export interface InspectedFleet {
  readonly source: string;
  readonly vms: readonly InspectedVm[];
  readonly decommissioned: readonly VmSummary[];
  readonly forgotten: readonly number[];
  readonly skipped: readonly SkippedVm[];
  readonly problems: readonly Problem[];
  /** Whether the problems stop the synthesis. */
  readonly failed: boolean;
}

/** The user's mistake that ended the app. */
export interface InspectedError {
  readonly error: string;
  readonly source?: string;
  readonly problems?: readonly Problem[];
}

export type InspectionEntry = InspectedFleet | InspectedError;

export function isInspected(): boolean {
  return Boolean(process.env[INSPECTION_VARIABLE]);
}

export function recordInspection(entry: InspectionEntry): void {
  const file = process.env[INSPECTION_VARIABLE];
  if (file) appendFileSync(file, `${JSON.stringify(entry)}\n`, { mode: 0o600 });
}

if (isInspected()) {
  process.on("uncaughtExceptionMonitor", (error) => {
    const details = error instanceof InventoryError ? { source: error.source, problems: error.problems } : {};
    if (error instanceof UserError) recordInspection({ error: error.message, ...details });
  });
}
