import { isDeepStrictEqual } from "node:util";
import pLimit from "p-limit";
import { reportToNetbox } from "../../netbox/report/report";
import { formatReport } from "../../netbox/report/report-text";
import type { ReportedVm } from "../../netbox/report/types";
import { parseSnapshot, writeSnapshot } from "../../netbox/snapshot-file";
import { NETBOX_IDS_OUTPUT } from "../../stack-names";
import { child } from "../../review/diff";
import type { Stack } from "../../tofu/stack";
import { readJson } from "../input-file";
import { connectionFrom } from "../netbox-flags";
import { note } from "../output";
import type { Rollout } from "./rollout";

export interface ReportFlags {
  readonly macs?: boolean;
  readonly uuidField?: string;
}

/** Tells NetBox what these stacks' states hold, as `report --write` does. False if NetBox refused an edit. */
export async function reportStacks(rollout: Rollout, stacks: readonly Stack[], flags: ReportFlags): Promise<boolean> {
  const limit = pLimit(rollout.flags.jobs);
  const states = await Promise.all(stacks.map((stack) => limit(() => stack.show())));
  const options = { ...connectionFrom(rollout.flags), macs: flags.macs, uuidField: flags.uuidField, write: true };
  const reported: ReportedVm[] = [];
  let pulled = parseSnapshot(readJson(rollout.snapshot), rollout.snapshot);
  for (const state of states.filter(hasFleet)) {
    const { vms, snapshot } = await reportToNetbox({ ...options, state, snapshot: pulled });
    if (!isDeepStrictEqual(snapshot, pulled)) await writeSnapshot(rollout.snapshot, snapshot);
    pulled = snapshot;
    reported.push(...vms);
  }
  note(formatReport(reported));
  return reported.every(({ outcome }) => outcome !== "failed");
}

function hasFleet(state: unknown): boolean {
  return ["values", "outputs", NETBOX_IDS_OUTPUT].reduce(child, state) !== undefined;
}
