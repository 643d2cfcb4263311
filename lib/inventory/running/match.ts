import type { DiscoveredVm, Discovery } from "../../vcenter/discovery";
import { describeVm } from "../problem";
import type { VmRecord } from "../records";
import { isAgentName } from "../sync-tools";
import { MachineIndex, type Machine } from "./machine-index";

export const DISCOVER_AGAIN = "run `netbox-vsphere discover` again";

export type Evidence = "UUID" | "MAC" | "name";

/** The running VM that a record stands for. */
export interface Match {
  readonly machine: DiscoveredVm;
  readonly by: Evidence;
}

/** A copy that somebody made in vCenter has this library's mark too, but MACs that vSphere generated. */
export function isOriginal({ built, nics }: DiscoveredVm): boolean {
  return built && nics.some(({ staticMac }) => staticMac);
}

/** A record, and what its conventions say. */
export interface Candidate {
  readonly vm: VmRecord;
  /** Whether its VM is to exist. Only such records can be at odds over a machine. */
  readonly isLive: boolean;
  readonly whereabouts: () => { readonly name?: string; readonly datacenter?: string; readonly compute?: string };
}

export interface Matches {
  /** By the record's id. Text is the problem that stands in the way of a match. */
  readonly byRecord: ReadonlyMap<number, Match | string>;
  /** The VMs that no record answers to, without vSphere's own. */
  readonly unrecorded: readonly Machine[];
}

interface Lead {
  readonly candidate: Candidate;
  readonly by: Evidence;
  readonly machines: readonly Machine[];
}

/** Matches by UUID, then by MAC, then by a name that is unique in its cluster. */
export function matchRecords(candidates: readonly Candidate[], discovery: Discovery): Matches {
  const index = new MachineIndex(discovery);
  const leads = candidates.map((candidate) => strongestLead(candidate, index));
  const rivals = new Map<Machine, Lead[]>();
  for (const lead of leads) {
    const [machine, ...others] = lead.machines;
    if (machine && others.length === 0 && lead.candidate.isLive)
      rivals.set(machine, [...(rivals.get(machine) ?? []), lead]);
  }

  const byRecord = new Map<number, Match | string>();
  const isIdentified = (machine: Machine): boolean => rivals.get(machine)?.some(({ by }) => by !== "name") ?? false;
  for (const lead of leads) {
    const [machine] = lead.machines;
    // A namesake of VMs that are known to be other records'.
    if (!machine || (lead.by === "name" && lead.machines.every(isIdentified))) continue;
    byRecord.set(lead.candidate.vm.id, verdictOn(lead, machine, rivals.get(machine) ?? [], index));
  }
  const recorded = new Set(leads.flatMap(({ machines }) => machines));
  const isAgent = (machine: Machine): boolean => "managedBy" in machine && machine.managedBy === "com.vmware.vim.eam";
  const unrecorded = [...discovery.vms, ...discovery.unreadableVms].filter(
    (machine) => !recorded.has(machine) && !isAgent(machine) && !isAgentName(machine.name),
  );
  return { byRecord, unrecorded };
}

function strongestLead(candidate: Candidate, index: MachineIndex): Lead {
  const { vm } = candidate;
  const byUuid = index.withUuidOf(vm);
  if (byUuid.length > 0) return { candidate, by: "UUID", machines: byUuid };
  const byMac = index.withMacOf(vm);
  if (byMac.length > 0) return { candidate, by: "MAC", machines: byMac };

  const { name = vm.name, datacenter, compute } = candidate.whereabouts();
  const isThere = (machine: Machine): boolean =>
    (datacenter === undefined || datacenter.split("/").at(-1) === machine.datacenter) &&
    (compute === undefined || [machine.cluster, machine.host].includes(compute));
  // A VM that was made by hand need not follow the naming convention.
  const called = index.called(name).filter(isThere);
  return { candidate, by: "name", machines: called.length > 0 ? called : index.called(vm.name).filter(isThere) };
}

function verdictOn(lead: Lead, machine: Machine, rivals: readonly Lead[], index: MachineIndex): Match | string {
  const { by, machines } = lead;
  if (machines.length > 1) {
    const paths = machines.map(({ path }) => path).join(" and ");
    return `its ${by} matches ${paths} in vCenter. Put the instance UUID of the right one in its serial, and no other UUID in its fields.`;
  }
  const rival = rivals.find((other) => other !== lead && (other.by === by || other.by === "UUID"));
  if (rival && lead.candidate.isLive) {
    return (
      `its ${by} matches ${machine.path} in vCenter, and so does the ${rival.by} of ${describeVm(rival.candidate.vm)}. ` +
      `Correct the ${by} of the record that stands for another VM.`
    );
  }
  if ("state" in machine) {
    return `it matches ${machine.path}, which is ${machine.state} in vCenter. Reconnect its host, or mend its datastore or files, and ${DISCOVER_AGAIN}.`;
  }
  const [copy] = index.copiesOf(machine);
  if (!copy) return { machine, by };
  return (
    `it matches ${machine.path}, whose BIOS UUID ${copy.path} has too, so that the provider could change either. ` +
    `Give the copy a UUID of its own or unregister it, and ${DISCOVER_AGAIN}.`
  );
}
