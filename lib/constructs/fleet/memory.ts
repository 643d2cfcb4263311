import { TerraformStack } from "cdktf";
import { Construct } from "constructs";
import type { Recollection, VmMemory } from "../../fleet/memories";
import { MACHINES_NAME, MEMORY_NAME, STATED_LOCAL } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks, type BlockJson } from "../synthesis";
import { literal } from "../text/literal";

const FORMAT = 1;

/** An expression for each VM's {@link VmMemory} as today's input states it, by resource name. */
export const STATED = `local.${STATED_LOCAL}`;
/** The same, with what earlier applies have left in the parts that are kept. */
export const REMEMBERED = `terraform_data.${MEMORY_NAME}.input.vms`;
/** An expression for the time of the plan that made the memory. */
export const REMEMBERED_SINCE = `terraform_data.${MEMORY_NAME}.input.since`;
/** An expression for `{ uuid }` by resource name. It needs at least one call of {@link Memory.rememberMachine}. */
export const MACHINES = `terraform_data.${MACHINES_NAME}.input.vms`;

/**
 * Lets a plan compare its input with that of earlier applies. A path under `ignore_changes` keeps the value that the
 * state has there, and takes the stated one where the state has none. One resource serves a whole stack, since every
 * instance costs plan time.
 */
export class Memory extends Construct {
  static of(scope: Construct): Memory {
    const stack = TerraformStack.of(scope);
    return singleton(stack, "netbox-vsphere-memory", (id) => new Memory(stack, id));
  }

  private readonly vms: Record<string, VmMemory> = {};
  private readonly kept: string[] = [];
  private readonly machines: Record<string, { uuid: string }> = {};

  private constructor(stack: TerraformStack, id: string) {
    super(stack, id);
    new Blocks(this, "blocks", () => this.render());
  }

  /** @param guessed - a template, for a held VM */
  remember(name: string, { memory, kept }: Recollection, guessed?: string): void {
    this.vms[name] = { ...memory, name: literal(memory.name), guessed };
    this.kept.push(...kept.map((path) => name + path));
  }

  /**
   * These are apart from the rest, for which the guard may wait, and some VMs for the guard.
   * @param uuid - a template, or nothing to keep what is remembered
   */
  rememberMachine(name: string, uuid = ""): void {
    this.machines[name] = { uuid };
  }

  private render(): BlockJson {
    const machines = Object.keys(this.machines);
    const keptMachines = machines.filter((name) => this.machines[name]?.uuid === "");
    const stores = {
      [MEMORY_NAME]: store(`\${${STATED}}`, this.kept),
      ...(machines.length > 0 && { [MACHINES_NAME]: store(this.machines, keptMachines) }),
    };
    return { locals: { [STATED_LOCAL]: this.vms }, resource: { terraform_data: stores } };
  }
}

/** The block of a `terraform_data` that holds `vms`, but for the paths into it that are kept. */
export function store(vms: unknown, kept: readonly string[]): BlockJson {
  return {
    input: { format: FORMAT, since: "${plantimestamp()}", vms },
    // Not secret. Without the mark, a plan that changes one VM would print all the others.
    output: "${sensitive(null)}",
    lifecycle: { ignore_changes: ["input.since", ...kept.map((path) => `input.vms.${path}`)] },
  };
}
