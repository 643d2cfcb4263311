import { TerraformElement, TerraformResource, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { singleton } from "./singleton";

/**
 * cdktf names a block after its construct's id, less dots and other signs, and merges blocks of one name in silence.
 * This fails the synthesis where two VMs, or two lookups of different objects, would become one.
 */
export function requireDistinctNames(scope: Construct): void {
  const stack = TerraformStack.of(scope);
  singleton(stack, "netbox-vsphere-distinct-names", (id) => {
    const check = new Construct(stack, id);
    check.node.addValidation({ validate: () => mergedBlocks(stack) });
    return check;
  });
}

function mergedBlocks(stack: TerraformStack): string[] {
  const first = new Map<string, TerraformElement>();
  return stack.node.findAll().flatMap((element) => {
    const type: unknown = Reflect.get(element, "terraformResourceType");
    if (!TerraformElement.isTerraformElement(element) || !String(type).startsWith("vsphere_")) return [];
    const isLookup = !TerraformResource.isTerraformResource(element);
    if (!isLookup && type !== "vsphere_virtual_machine") return [];

    const address = `${isLookup ? "data." : ""}${String(type)}.${element.friendlyUniqueId}`;
    const other = first.get(address);
    if (!other) first.set(address, element);
    if (!other || (isLookup && Reflect.get(other, "nameInput") === Reflect.get(element, "nameInput"))) return [];
    return (
      `${pathOf(other)} and ${pathOf(element)} would be merged into one, ${address}, since cdktf drops dots and ` +
      "other signs from an id. Give the first another id. If you have applied them, the state holds the second."
    );
  });
}

function pathOf({ node }: Construct): string {
  return node.path.replace(/\/Default$/, "");
}
