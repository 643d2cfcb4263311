import { VM_TYPE } from "../vm-address";
import type { Configuration, Json } from "./configuration";
import type { StoredState } from "./stored-state";

const VM_REFERENCE = new RegExp(`(?<![\\w.-])${VM_TYPE}\\.[\\w-]+`, "g");

/**
 * These blocks, with each reference to an absent VM turned into one to a variable that holds what the state knows of
 * it. So the Ansible inventory and an anti-affinity rule come out as in a plan of the whole stack.
 */
export function withStandIns(
  configuration: Configuration,
  state: StoredState,
  addresses: ReadonlySet<string>,
  isAbsent: (address: string) => boolean,
): Map<string, unknown> {
  const present = [...addresses].filter((address) => configuration.blocks.has(address));
  const blocks = new Map(present.map((address) => [address, configuration.blocks.get(address)]));
  const users = present.filter((address) => configuration.referencesOf(address).some(isAbsent));
  const text = JSON.stringify(users.map((address) => blocks.get(address)));
  const words = new Set(text.match(/\w+/g));

  const standIn = (vm: string): string => {
    if (!isAbsent(vm) || !configuration.blocks.has(vm)) return vm;
    const variable = `var.stored_${vm.slice(VM_TYPE.length + 1)}`;
    const instances = state
      .instancesOf(vm)
      .filter(({ deposed }) => !deposed)
      .map(({ attributes }) => Object.fromEntries(Object.entries(attributes).filter(([name]) => words.has(name))));
    const isCounted = "count" in (configuration.blocks.get(vm) as Json);
    blocks.set(variable, { default: isCounted ? instances : (instances[0] ?? null) });
    return variable;
  };
  const rewrite = (key: string, value: unknown): unknown => {
    if (key === "depends_on" && Array.isArray(value))
      return value.filter((other) => !String(other).includes("var.stored_"));
    return typeof value === "string" ? value.replace(VM_REFERENCE, standIn) : value;
  };
  for (const address of users) blocks.set(address, JSON.parse(JSON.stringify(blocks.get(address)), rewrite));
  return blocks;
}
