import { TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { CHECKS_OUTPUT } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks, type BlockJson } from "../synthesis";

/** Stops a plan for reasons that only its state shows. Each kind is one loop over all VMs, which is cheap. */
export class Refusals extends Construct {
  static of(scope: Construct): Refusals {
    const stack = TerraformStack.of(scope);
    return singleton(stack, "netbox-vsphere-refusals", (id) => new Refusals(stack, id));
  }

  private readonly locals = new Map<string, string>();

  private constructor(stack: TerraformStack, id: string) {
    super(stack, id);
    new Blocks(this, "blocks", () => this.render());
  }

  /** @param messages - an expression for a list of messages, which is empty where all is well */
  add(kind: string, messages: string): void {
    this.locals.set(`netbox_vsphere_refused_${kind}`, `\${${messages}}`);
  }

  private render(): BlockJson {
    const precondition = [...this.locals.keys()].map((name) => ({
      condition: `\${length(local.${name}) == 0}`,
      error_message: `\${join("\\n\\n", local.${name})}`,
    }));
    // An output can have conditions, and adds no resource.
    const output = { [CHECKS_OUTPUT]: { value: null, precondition } };
    return { locals: Object.fromEntries(this.locals), output };
  }
}
