import { AppliedCache } from "../../tofu/partial/applied-cache";
import { StackChanges } from "../../tofu/partial/stack-changes";
import type { Stack } from "../../tofu/stack";
import { withoutIndex } from "../../tofu/vm-address";
import type { RolloutFlags } from "./flags";
import type { Roster } from "./roster";

/** What a run is about: `--changed`, `--vm` and `--rebuild`, and what was last applied. */
export class Scope {
  /** Whether VMs that nobody has named or edited are left out. */
  readonly isPartial: boolean;
  /** The NetBox ids of the VMs that are planned whether they have changed or not. */
  readonly named: ReadonlySet<number>;
  readonly rebuild: ReadonlySet<number>;

  private readonly cache: AppliedCache;
  private readonly replacements: readonly { readonly stack: string; readonly address: string }[];
  private readonly outputs = new Map<string, Promise<unknown>>();

  /** @throws UserError for a name that is no VM's */
  constructor(
    project: string,
    private readonly stacks: readonly Stack[],
    roster: Roster,
    { changed = false, vm = [], rebuild = [] }: RolloutFlags,
  ) {
    const rebuilt = rebuild.map((idOrName) => roster.find(idOrName));
    this.isPartial = changed || vm.length > 0;
    this.rebuild = new Set(rebuilt.map(({ spec }) => spec.id));
    this.named = new Set([...vm.map((idOrName) => roster.idOf(idOrName)), ...this.rebuild]);
    this.replacements = rebuilt;
    this.cache = new AppliedCache(project);
  }

  /** The addresses of this stack's share of the VMs in `--rebuild`. */
  rebuiltIn({ name }: Stack): string[] {
    return this.replacements.flatMap(({ stack, address }) => (stack === name ? withoutIndex(address) : []));
  }

  async changesOf(stack: Stack): Promise<StackChanges> {
    const needed = this.stacks.filter(({ name }) => stack.after.includes(name));
    return new StackChanges(stack, this.cache, await Promise.all(needed.map((other) => this.outputsOf(other))));
  }

  /** To be called once a stack has been applied. */
  forgetOutputs({ name }: Stack): void {
    this.outputs.delete(name);
  }

  private outputsOf(stack: Stack): Promise<unknown> {
    const read = async (): Promise<unknown> => (await (await this.changesOf(stack)).state()).exports;
    const outputs = this.outputs.get(stack.name) ?? read();
    this.outputs.set(stack.name, outputs);
    return outputs;
  }
}
