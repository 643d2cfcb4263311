import pLimit from "p-limit";
import type { InspectedVm } from "../../fleet/inspection";
import { DEFAULT_RECORDS_FILE } from "../../guest/records";
import { describeVm } from "../../inventory/problem";
import { machinesIn, type Machine } from "../../sync/machine";
import { RecordStore } from "../../sync/record-store";
import type { ManagedVm } from "../../sync/running-guest";
import type { Site } from "../../sync/sync-all";
import { TofuFailure } from "../../tofu/events";
import { Stack } from "../../tofu/stack";
import { Tofu } from "../../tofu/tofu";
import { UserError } from "../../user-error";
import { findVm, throwIfFailed } from "../app/inspection";
import { inspectProject, outputFolderOf, requireProject } from "../app/project";
import { readJson } from "../input-file";
import { warnOfProblems } from "../project-flags";
import type { GuestFlags } from "./flags";

const STATES_AT_ONCE = 4;

/** The machines of one state. One from a file belongs to no known stack. */
interface StateOfStack {
  readonly stack?: string;
  readonly machines: readonly Machine[];
}

/** Runs the user's app for what guests should have, and reads the states for what exists. */
export async function loadSite(named: readonly string[], flags: GuestFlags): Promise<Site & { chosen: ManagedVm[] }> {
  const project = requireProject(flags.project);
  const inspection = await inspectProject({ project, guestsOf: named });
  throwIfFailed(inspection);
  warnOfProblems(inspection);
  const wanted = new Set(named.map((idOrName) => findVm(inspection, idOrName).vm));

  const stacks = new Set(inspection.fleets.flatMap(({ vms }) => vms.map(({ stack }) => stack)));
  const states = flags.state
    ? flags.state.map((file) => ({ machines: machinesIn(readJson(file), file) }))
    : await readStates(outputFolderOf(project), stacks, new Tofu(flags.tofu));
  const machineOf = finderIn(states);

  const stores = new Map<string, RecordStore>();
  const vms = inspection.fleets.flatMap(({ recordsFile = DEFAULT_RECORDS_FILE, vms }) => {
    const records = stores.get(recordsFile) ?? new RecordStore(recordsFile);
    stores.set(recordsFile, records);
    return vms.map((vm) => ({ vm, machine: machineOf(vm), records }));
  });
  refuseSharedRecords(vms);
  const chosen = named.length > 0 ? vms.filter(({ vm }) => wanted.has(vm)) : vms;
  return { vms, chosen, machines: states.flatMap(({ machines }) => machines), records: [...stores.values()] };
}

function readStates(outdir: string, names: ReadonlySet<string>, tofu: Tofu): Promise<StateOfStack[]> {
  const limit = pLimit(STATES_AT_ONCE);
  const read = async (stack: Stack): Promise<StateOfStack> => {
    try {
      return { stack: stack.name, machines: machinesIn(await stack.show(), `The state of ${stack.name}`) };
    } catch (cause) {
      if (!(cause instanceof TofuFailure)) throw cause;
      throw new UserError(`The state of ${stack.name} cannot be read. ${cause.message}`, { cause });
    }
  };
  const stacks = Stack.allIn(outdir, tofu).filter(({ name }) => names.has(name));
  return Promise.all(stacks.map((stack) => limit(() => read(stack))));
}

function finderIn(states: readonly StateOfStack[]): (vm: InspectedVm) => Machine | undefined {
  const placeOf = (stack: string | undefined, key: string): string => `${stack ?? ""} ${key}`;
  const byPlace = new Map(
    states.flatMap(({ stack, machines }) => machines.map((machine) => [placeOf(stack, machine.key), machine])),
  );
  return ({ stack, address }) => {
    const key = /\.([^.[]+)/.exec(address)?.[1] ?? "";
    return byPlace.get(placeOf(stack, key)) ?? byPlace.get(placeOf(undefined, key));
  };
}

function refuseSharedRecords(vms: readonly ManagedVm[]): void {
  const seen = new Set<string>();
  for (const { vm, records } of vms) {
    const place = `${vm.spec.id} ${records.file}`;
    if (seen.has(place)) {
      throw new UserError(`Two fleets have ${describeVm(vm.spec)}. Give each a \`guestRecords\` file of its own.`);
    }
    seen.add(place);
  }
}
