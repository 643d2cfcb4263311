import { GUARD_NAME } from "../../stack-names";
import { vmIdOf } from "../vm-address";
import type { Configuration, Json } from "./configuration";
import type { StoredState } from "./stored-state";

const GUARD = `terraform_data.${GUARD_NAME}`;

/**
 * The blocks of a guard under which the VMs that wait for a later plan gain no key, and have none released.
 * One that has vanished from the input still stops the plan.
 */
export function guardSparing(
  waiting: ReadonlySet<number>,
  configuration: Configuration,
  state: StoredState,
): [string, unknown][] {
  const guard = configuration.blocks.get(GUARD) as { readonly for_each: string } | undefined;
  if (!guard || waiting.size === 0) return [];
  const keys = state.instancesOf(GUARD).map(({ index_key }) => String(index_key));
  const has = keys.filter((key) => waiting.has(vmIdOf(key) ?? NaN));
  const moved = new Set(configuration.directives.map(({ body }) => body.from));
  const released = has.filter((key) => moved.has(`${GUARD}["${key}"]`));

  const owner = 'try(regex("vm-([0-9]+)(?:/|$)", key)[0], "")';
  const stays = `can(var.slice_keys.has[key]) || !can(var.slice_keys.waiting[${owner}])`;
  const staying = `{for key, value in ${guard.for_each.slice("${".length, -"}".length)} : key => value if ${stays}}`;
  return [
    ["var.slice_keys", { default: { has: asSet(has), released: asSet(released), waiting: asSet([...waiting]) } }],
    ["local.slice_keys", `\${merge(${staying}, var.slice_keys.released)}`],
    [GUARD, { ...guard, for_each: "${local.slice_keys}" }],
  ];
}

function asSet(keys: readonly (string | number)[]): Json {
  return Object.fromEntries(keys.map((key) => [key, true]));
}
