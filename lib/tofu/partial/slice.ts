import { vmIdOf } from "../vm-address";
import {
  isApplied,
  isBookkeeping,
  isFleetVm,
  isOutput,
  SETTINGS,
  type Configuration,
  type Directive,
  type Json,
} from "./configuration";
import { withStandIns } from "./stand-ins";
import type { StoredState } from "./stored-state";
import { keepWaitingMemories } from "./waiting-memory";
import { guardSparing } from "./waiting-vms";

// `-target` alone is neither quick nor enough. OpenTofu still loads and validates every VM's block, the Ansible
// inventory refers to every VM and so brings them all back in, and an output with no reference is left as it was.

/** The part of a stack that some of its VMs need, as a configuration of its own. */
export interface Slice {
  /** Without `targets`, a plan of it would destroy every VM that it lacks. */
  readonly json: Json;
  readonly targets: ReadonlySet<string>;
  /** The resources and outputs that are planned just as the whole stack has them. */
  readonly covered: readonly string[];
  /** How many VMs are not in it. */
  readonly leftOut: number;
  /** Something of a VM that is still to be built or adopted, and that it cannot be planned without. */
  readonly lacks?: string;
}

/**
 * @param changed the addresses that differ from what was applied
 * @param vms the NetBox ids of the VMs to plan, whether they differ or not. Other VMs that differ wait for a later plan.
 */
export function sliceOf(
  configuration: Configuration,
  state: StoredState,
  changed: readonly string[],
  vms: ReadonlySet<number>,
): Slice {
  const isChosen = (address: string): boolean => vms.has(vmIdOf(address) ?? NaN);
  const isAbsent = (address: string): boolean => isFleetVm(address) && !isChosen(address);
  const waiting = new Set(changed.flatMap((address) => (isChosen(address) ? [] : (vmIdOf(address) ?? []))));
  const unmadeBy = (roots: readonly string[]): string | undefined =>
    [...reachedFrom(configuration, roots, isAbsent)].find(
      (address) => isApplied(address) && waiting.has(vmIdOf(address) ?? NaN) && state.instancesOf(address).length === 0,
    );

  const users = usersOf(configuration, configuration.applied.filter(isChosen));
  const wanted = [...new Set([...configuration.applied, ...changed])].filter((address) => {
    if (vmIdOf(address) !== undefined) return isChosen(address);
    if (isBookkeeping(address)) return true;
    // A folder or a tag that is to go may still be that of a VM which waits.
    const isDue = changed.includes(address) && (waiting.size === 0 || isOutput(address));
    return (isDue || users.has(address)) && !unmadeBy([address]);
  });
  const roots = [
    ...wanted,
    ...configuration.referencesIn(SETTINGS.map((kind) => configuration.json[kind])),
    // A review reads these, and OpenTofu refuses a value for a variable that is not declared.
    ...[...configuration.blocks.keys()].filter(
      (address) => address.startsWith("var.") && vmIdOf(address) === undefined,
    ),
  ];
  const needed = new Set([...reachedFrom(configuration, roots, isAbsent)].filter((address) => !isAbsent(address)));
  const directives = configuration.directives.filter(
    ({ vm, subjects }) =>
      !waiting.has(vm ?? NaN) && subjects.some((subject) => needed.has(subject)) && !subjects.some(isAbsent),
  );
  // An output is evaluated, conditions and all, only if every resource and data source behind it is a target.
  const targets = new Set(
    [...needed, ...directives.flatMap(({ subjects }) => subjects)].filter(
      (address) => !/^(var|local|output)\./.test(address),
    ),
  );

  const blocks = new Map([
    ...withStandIns(configuration, state, needed, isAbsent),
    ...guardSparing(waiting, configuration, state),
  ]);
  if (waiting.size > 0) keepWaitingMemories(blocks, state, waiting);
  return {
    json: assembled(configuration, blocks, directives),
    targets,
    covered: [...needed].filter((address) => isApplied(address) && (waiting.size === 0 || !isBookkeeping(address))),
    leftOut: configuration.applied.filter(isAbsent).length,
    lacks: unmadeBy(wanted),
  };
}

/** These blocks and all that they refer to, as far as the VMs that are absent. */
function reachedFrom(
  configuration: Configuration,
  roots: readonly string[],
  isAbsent: (address: string) => boolean,
): Set<string> {
  const found = new Set(roots);
  for (const address of found) {
    if (!isAbsent(address)) for (const other of configuration.referencesOf(address)) found.add(other);
  }
  return found;
}

/** What refers to these blocks, at any remove, and is no VM's own. */
function usersOf(configuration: Configuration, addresses: readonly string[]): Set<string> {
  const shared = [...configuration.blocks.keys()].filter((address) => vmIdOf(address) === undefined);
  const found = new Set(addresses);
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const address of shared) {
      if (configuration.referencesOf(address).some((other) => found.has(other))) found.add(address);
    }
  }
  return found;
}

function assembled(
  { json: whole }: Configuration,
  blocks: ReadonlyMap<string, unknown>,
  directives: readonly Directive[],
): Json {
  const json: Json = Object.fromEntries(SETTINGS.map((kind) => [kind, whole[kind]]));
  // An output with no resource behind it would be left out.
  const anchor = [...blocks.keys()].filter((address) => isApplied(address) && !isOutput(address)).slice(0, 1);
  for (const [address, body] of blocks) {
    const { depends_on = [] } = (isOutput(address) ? body : {}) as { depends_on?: string[] };
    place(json, address, isOutput(address) ? { ...(body as Json), depends_on: [...depends_on, ...anchor] } : body);
  }
  for (const { kind, body } of directives) ((json[kind] ??= []) as Json[]).push(body);
  return json;
}

function place(json: Json, address: string, body: unknown): void {
  const [first = "", ...rest] = address.split(".");
  const kind = { data: "data", var: "variable", local: "locals", output: "output" }[first];
  const path = kind ? [kind, ...rest] : ["resource", first, ...rest];
  const name = path.pop() ?? "";
  path.reduce((parent, key) => (parent[key] ??= {}) as Json, json)[name] = body;
}
