import type { VmSpec } from "../inventory/vm-spec";
import type { FleetSettings } from "./settings";

/** Why a record must not be cloned, since that may make a twin. A VM that is in the state is not affected. */
export function buildRefusal(
  { id, status, runningSign }: VmSpec,
  { buildStatuses }: FleetSettings,
): string | undefined {
  const remedy = (wanted: string): string =>
    `If it runs in vCenter, add ${id} to \`adopt\`. To build it, set its status to ${wanted}`;
  if (buildStatuses) {
    if (buildStatuses.some((allowed) => allowed.toLowerCase() === status)) return undefined;
    return `VM ${id} is ${status}, which is not in \`buildStatuses\`. ${remedy(buildStatuses.join(" or "))}`;
  }
  if (!runningSign || status === "staged") return undefined;
  return `VM ${id} seems to exist already, since its record has ${runningSign}. ${remedy("staged")}`;
}

export function rivalRefusal(id: number, rival: number): string {
  return `VM ${id} has an address or a MAC that VM ${rival} is using. Change it, or set the status of VM ${id} to planned`;
}
