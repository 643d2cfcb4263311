import { didYouMean } from "../input/spelling";
import { show } from "../input/values";
import type { Treatment } from "./vm-spec";

export type StatusTable = ReadonlyMap<string, Treatment>;

const NETBOX_STATUSES: Readonly<Record<string, Treatment>> = {
  staged: "build",
  active: "build",
  planned: "skip",
  // Any update would power these on.
  offline: "hold",
  paused: "hold",
  failed: "hold",
  decommissioning: "destroy",
};

export function statusTable(own: Readonly<Record<string, Treatment>> = {}): StatusTable {
  const entries = [...Object.entries(NETBOX_STATUSES), ...Object.entries(own)];
  return new Map(entries.map(([status, treatment]) => [status.trim().toLowerCase(), treatment]));
}

export function describeUnknownStatus(status: string, table: StatusTable): string {
  if (status === "") return `status is missing. Set it to one of ${[...table.keys()].join(", ")}.`;
  return (
    `status ${show(status)} is unknown.${didYouMean(status, table.keys())} ` +
    'Change it, or map it to "build", "hold", "skip" or "destroy" in the `statuses` option.'
  );
}
