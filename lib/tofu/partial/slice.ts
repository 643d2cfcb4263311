import { GUARD_NAME } from "../../stack-names";
import { isVmAddress, vmIdOf } from "../vm-address";
import { isBookkeeping, isFleetVm, isOutput, SETTINGS, type Configuration, type Json } from "./configuration";
import { withStandIns } from "./stand-ins";
import type { StoredState } from "./stored-state";

// `-target` alone is neither quick nor enough. OpenTofu still loads and validates every VM's block, the Ansible
// inventory refers to every VM and so brings them all back in, and an output with no reference is left as it was.

const GUARD = `terraform_data.${GUARD_NAME}`;

/** The part of a stack that some of its VMs need, as a configuration of its own. */
export interface Slice {
  /** Without `targets`, a plan of it would destroy every VM that it lacks. */
  readonly json: Json;
  readonly targets: ReadonlySet<string>;
  /** The resources and outputs that are planned just as the whole stack has them. */
  readonly covered: readonly string[];
  /** How many VMs are not in it. */
  readonly leftOut: number;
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
  const waiting = new Set(changed.flatMap((address) => (isChosen(address) ? [] : (vmIdOf(address) ?? []))));
  const users = usersOf(configuration, configuration.applied.filter(isChosen));
  const wanted = [...new Set([...configuration.applied, ...changed])].filter((address) => {
    if (vmIdOf(address) !== undefined) return isChosen(address);
    if (isBookkeeping(address) || users.has(address)) return true;
    // A folder or a tag that is to go may still be that of a VM which waits.
    return changed.includes(address) && (waiting.size === 0 || isOutput(address));
  });

  const isAbsent = (address: string): boolean => isFleetVm(address) && !isChosen(address);
  const isUnbuilt = (address: string): boolean =>
    isAbsent(address) && waiting.has(vmIdOf(address) ?? NaN) && state.instancesOf(address).length === 0;
  const directives = configuration.directives.filter(({ vm }) => vm === undefined || !waiting.has(vm));
  const needed = neededBy(
    configuration,
    [
      ...wanted.filter((address) => ![...neededBy(configuration, [address], isAbsent, true)].some(isUnbuilt)),
      ...configuration.referencesIn(SETTINGS.map((kind) => configuration.json[kind])),
      // A review reads these, and OpenTofu refuses a value for a variable that is not declared.
      ...[...configuration.blocks.keys()].filter(
        (address) => address.startsWith("var.") && vmIdOf(address) === undefined,
      ),
    ],
    isAbsent,
  );

  const kept = directives.filter(({ kind, subjects }) =>
    kind === "import" ? subjects.every((to) => needed.has(to)) : subjects.some((subject) => needed.has(subject)),
  );
  const covered = [...needed].filter((address) => !/^(data|var|local)\./.test(address));
  const targets = new Set([
    ...covered.filter((address) => !isOutput(address)),
    ...kept.flatMap(({ subjects }) => subjects),
  ]);

  const blocks = withStandIns(configuration, state, needed, isAbsent);
  for (const output of covered.filter(isOutput)) {
    const body = blocks.get(output) as { depends_on?: string[] } | undefined;
    const anchor = [...targets].find((address) => blocks.has(address));
    if (body && anchor) blocks.set(output, { ...body, depends_on: [...(body.depends_on ?? []), anchor] });
  }
  if (waiting.size > 0 && blocks.has(GUARD)) spareWaiting(blocks, configuration, state, waiting);

  const json = Object.fromEntries(SETTINGS.map((kind) => [kind, configuration.json[kind]])) as Json;
  for (const [address, body] of blocks) place(json, address, body);
  for (const { kind, body } of kept) ((json[kind] ??= []) as Json[]).push(body);
  return {
    json,
    targets,
    covered: covered.filter((address) => waiting.size === 0 || !isBookkeeping(address)),
    leftOut: configuration.applied.filter((address) => isVmAddress(address) && isAbsent(address)).length,
  };
}

/** These blocks and all that they refer to, short of the VMs that are absent, which are listed only on request. */
function neededBy(
  configuration: Configuration,
  roots: readonly string[],
  isAbsent: (address: string) => boolean,
  listsAbsent = false,
): Set<string> {
  const found = new Set(roots);
  for (const address of found) {
    if (isAbsent(address)) continue;
    for (const other of configuration.referencesOf(address)) if (listsAbsent || !isAbsent(other)) found.add(other);
  }
  return found;
}

/** What refers to these blocks, at any remove, other than VMs. */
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

/** A VM that waits gains no key and has none released. One that has vanished from the input still stops the plan. */
function spareWaiting(
  blocks: Map<string, unknown>,
  { directives }: Configuration,
  state: StoredState,
  waiting: ReadonlySet<number>,
): void {
  const isWaiting = (key: string): boolean => waiting.has(vmIdOf(key) ?? NaN);
  const has = state
    .instancesOf(GUARD)
    .map(({ index_key }) => String(index_key))
    .filter(isWaiting);
  const moved = new Set(directives.map(({ body }) => body.from));
  const released = has.filter((key) => moved.has(`${GUARD}["${key}"]`));
  const guard = blocks.get(GUARD) as { for_each: string };
  const asMap = (keys: readonly (string | number)[]): Json => Object.fromEntries(keys.map((key) => [key, true]));

  blocks.set("var.slice_keys", {
    default: { has: asMap(has), released: asMap(released), waiting: asMap([...waiting]) },
  });
  const owner = 'try(regex("vm-([0-9]+)(?:/|$)", key)[0], "")';
  const stays = `can(var.slice_keys.has[key]) || !can(var.slice_keys.waiting[${owner}])`;
  const all = guard.for_each.slice(2, -1);
  blocks.set(
    "local.slice_keys",
    `\${merge({for key, value in ${all} : key => value if ${stays}}, var.slice_keys.released)}`,
  );
  blocks.set(GUARD, { ...guard, for_each: "${local.slice_keys}" });
}

function place(json: Json, address: string, body: unknown): void {
  const [first = "", ...rest] = address.split(".");
  const kind = { data: "data", var: "variable", local: "locals", output: "output" }[first];
  const path = kind ? [kind, ...rest] : ["resource", first, ...rest];
  const name = path.pop() ?? "";
  path.reduce((parent, key) => (parent[key] ??= {}) as Json, json)[name] = body;
}
