import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { homesOf, withHomes, type Ledger } from "../../fleet/partitions/ledger";
import { readLedger, writeLedger } from "../../fleet/partitions/ledger-file";
import { StackFolder } from "../../tofu/stack-folder";
import { moveVms, vmIdsIn, vsphereObjectsIn } from "../../tofu/state";
import { UserError } from "../../user-error";

export interface Project {
  readonly ledger: string;
  /** Where the stacks were synthesized. */
  readonly outdir: string;
  /** The OpenTofu program. */
  readonly tofu: string;
}

/** VMs that wait to go from one stack's state to another's. */
export interface HandOver {
  readonly from: string;
  readonly to: string;
  readonly vms: readonly number[];
}

/** Writes the first ledger, and gives the number of VMs that it found in the stack that is to be split. */
export function startLedger({ ledger, tofu }: Project, appliedStack?: string): number {
  if (existsSync(ledger)) throw new UserError(`${ledger} exists already, and is left as it is.`);
  if (appliedStack === undefined) {
    writeLedger(ledger, { stacks: {}, moving: {} });
    return 0;
  }
  const ids = vmIdsIn(new StackFolder(appliedStack, tofu).pull());
  if (ids.length === 0)
    throw new UserError(`The state of ${appliedStack} has no VM of a FleetStack. Check its backend.`);
  const fleet = basename(resolve(appliedStack));
  writeLedger(ledger, { fleet, stacks: { [fleet]: ids }, moving: {} });
  return ids.length;
}

export function waitingHandOvers(ledger: Ledger, only: readonly number[] = []): HandOver[] {
  const stranger = only.find((id) => ledger.moving[id] === undefined);
  if (stranger !== undefined)
    throw new UserError(
      `VM ${stranger} waits for no hand-over. Synthesize first. ` +
        "Only synthesis notices that a partition has changed.",
    );
  const homes = homesOf(ledger);
  const routes = new Map<string, HandOver & { vms: number[] }>();
  for (const [id, from] of homes) {
    const to = ledger.moving[id];
    if (to === undefined || (only.length > 0 && !only.includes(id))) continue;
    const route = routes.get(`${from} ${to}`) ?? { from, to, vms: [] };
    routes.set(`${from} ${to}`, route);
    route.vms.push(id);
  }
  return [...routes.values()];
}

/**
 * Moves VMs between two states and touches nothing in vCenter. The new state is written first and the ledger last: until
 * then neither stack declares the VMs, so a guard stops any plan that could harm them, and it can be run again.
 */
export function handOver(project: Project, { from, to, vms }: HandOver): void {
  const [source, target] = [folderOf(project, from), folderOf(project, to)];
  const moved = moveVms(source.pull(), target.pull(), new Set(vms));
  target.push(moved.to);
  source.push(moved.from);
  writeLedger(project.ledger, withHomes(readLedger(project.ledger), new Map(vms.map((id) => [id, to]))));
}

/** Stops synthesizing a partition, if its state is empty. */
export function retire(project: Project, stack: string): void {
  const ledger = readLedger(project.ledger);
  if (!Object.hasOwn(ledger.stacks, stack)) {
    throw new UserError(`${project.ledger} has no stack "${stack}", only ${Object.keys(ledger.stacks).join(", ")}.`);
  }
  const state = folderOf(project, stack).pull();
  const left = [
    ...new Set([...vsphereObjectsIn(state), ...vmIdsIn(state).map((id) => `vsphere_virtual_machine.vm-${id}`)]),
  ];
  if (left.length > 0) {
    throw new UserError(
      `The state of ${stack} still has ${left.join(", ")}. Decommission or hand over its VMs, and apply.`,
    );
  }
  const stacks = Object.entries(ledger.stacks).filter(([name]) => name !== stack);
  writeLedger(project.ledger, { ...ledger, stacks: Object.fromEntries(stacks) });
}

function folderOf({ outdir, tofu }: Project, stack: string): StackFolder {
  return new StackFolder(join(outdir, "stacks", stack), tofu);
}
