import { TerraformElement } from "cdktf";
import type { Construct } from "constructs";
import type { BlockJson } from "./block-json";
import { offerAside } from "./bulk-synthesis";

/**
 * Blocks written as they are. cdktf has no `removed` block, and its own `moved`, `import` and `terraform_data` start a
 * process at synthesis.
 */
export class Blocks extends TerraformElement {
  constructor(
    scope: Construct,
    id: string,
    private readonly render: () => BlockJson,
  ) {
    super(scope, id);
  }

  override toTerraform(): BlockJson {
    return offerAside(this, this.render);
  }

  override toHclTerraform(): never {
    throw new Error(`${this.node.path} can be synthesized as JSON only. Leave out --hcl.`);
  }
}

/** Takes an object out of the state and leaves it in vCenter. */
export function forgetBlock(address: string): BlockJson {
  return { from: address, lifecycle: { destroy: false } };
}
