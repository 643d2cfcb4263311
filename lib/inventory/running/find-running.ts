import type { Discovery } from "../../vcenter/discovery";
import { TEXT, VmCheck, type Rules } from "../checks/vm-check";
import type { Entry } from "../formats/input";
import type { Discovered } from "../inventory";
import type { VmRecord } from "../records";
import type { StatusTable } from "../statuses";
import type { VmSummary } from "../vm-spec";
import { isOriginal, matchRecords, type Candidate, type Matches } from "./match";

/** Records that are not selected count too: another fleet may manage their VMs. */
export function findRunning(
  entries: Iterable<Entry>,
  discovery: Discovery,
  rules: Rules,
  statuses: StatusTable,
): Matches {
  const candidates = [...entries].map(({ vm }): Candidate => ({
    vm,
    isLive: !["skip", "destroy"].includes(statuses.get(vm.status) ?? ""),
    whereabouts: () => whereaboutsOf(vm, rules),
  }));
  return matchRecords(candidates, discovery);
}

export function leftOver(
  { byRecord, unrecorded }: Matches,
  vcenter: Discovery,
  decommissioned: readonly VmSummary[],
): Discovered {
  const doomed = new Map<string, number>();
  for (const { id } of decommissioned) {
    const match = byRecord.get(id);
    if (typeof match === "object") doomed.set(match.machine.uuid, id);
  }
  const ids = new Set(decommissioned.map(({ id }) => id));
  for (const { uuid, builtFor = NaN } of vcenter.vms.filter(isOriginal))
    if (ids.has(builtFor)) doomed.set(uuid, builtFor);
  return { vcenter, unrecorded, doomed };
}

/** What a convention finds wrong is reported when the VM itself is checked. */
function whereaboutsOf(vm: VmRecord, rules: Rules): ReturnType<Candidate["whereabouts"]> {
  const check = new VmCheck(vm, rules);
  const ask = (name: "name" | "datacenter" | "host" | "cluster"): string | undefined =>
    check.ask(name, vm, TEXT) ?? undefined;
  return {
    name: ask("name"),
    datacenter: ask("datacenter"),
    compute: ask("host") ?? ask("cluster") ?? vm.device?.name,
  };
}
