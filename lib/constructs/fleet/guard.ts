import { TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { GUARD_NAME, RELEASED_NAME } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks, type BlockJson } from "../synthesis";

const KEYS_LOCAL = "netbox_vsphere_guard_keys";
const ALL_KEYS_LOCAL = "netbox_vsphere_all_guard_keys";

/** An expression for the guard's instances, by key. */
export const GUARD_KEYS = `terraform_data.${GUARD_NAME}`;
const NEW_KEYS_LOCAL = "netbox_vsphere_new_keys";

/**
 * Stops a plan from which a VM or disk has vanished. `prevent_destroy` on a VM goes with its block, so one resource
 * that stays has it instead, with an instance for each key. A key may go only by being moved to an undeclared resource.
 *
 * A stack has one guard for all its fleets, so that renaming or removing one of them stops the plan too.
 */
export class Guard extends Construct {
  static of(scope: Construct): Guard {
    const stack = TerraformStack.of(scope);
    return singleton(stack, "netbox-vsphere-guard", (id) => new Guard(stack, id));
  }

  private isOn = false;
  private readonly listedKeys: string[] = [];
  private datesKeys = false;
  private readonly protectedKeys = new Set<string>();
  private readonly releasedKeys = new Set<string>();

  private constructor(stack: TerraformStack, id: string) {
    super(stack, id);
    new Blocks(this, "blocks", () => (this.isOn ? this.render() : {}));
  }

  /** Turns the guard on, even for no keys: an empty input is the very slip that it is there for. */
  protect(keys: readonly string[]): void {
    this.isOn = true;
    for (const key of keys) this.protectedKeys.add(key);
  }

  /** @param keys - an expression for a list of keys that only a plan knows */
  protectListed(keys: string): void {
    this.listedKeys.push(`{ for key in ${keys} : key => true }`);
  }

  release(keys: readonly string[]): void {
    for (const key of keys) this.releasedKeys.add(key);
  }

  /** Makes {@link isNew} work. A key that is in the state already stays undated. */
  dateNewKeys(): void {
    this.datesKeys = true;
  }

  /** An expression that holds in the plan that adds this key, if it is protected. */
  isNew(key: string): string | undefined {
    return this.protectedKeys.has(key) ? `local.${NEW_KEYS_LOCAL}["${key}"]` : undefined;
  }

  private render(): BlockJson {
    const moved = [...this.releasedKeys].map((key) => ({
      from: `terraform_data.${GUARD_NAME}["${key}"]`,
      to: `terraform_data.${RELEASED_NAME}["${key}"]`,
    }));
    const newKeys = `\${{for key, made in terraform_data.${GUARD_NAME} : key => made.input == plantimestamp()}}`;
    const hasLists = this.listedKeys.length > 0;
    return {
      // OpenTofu evaluates for_each again for every instance. That is cheapest for a map, in a local.
      locals: {
        [KEYS_LOCAL]: Object.fromEntries([...this.protectedKeys].map((key) => [key, true])),
        ...(hasLists && { [ALL_KEYS_LOCAL]: `\${merge(local.${KEYS_LOCAL}, ${this.listedKeys.join(", ")})}` }),
        ...(this.datesKeys && { [NEW_KEYS_LOCAL]: newKeys }),
      },
      resource: {
        terraform_data: {
          [GUARD_NAME]: {
            for_each: `\${local.${hasLists ? ALL_KEYS_LOCAL : KEYS_LOCAL}}`,
            ...(this.datesKeys && { input: "${plantimestamp()}" }),
            lifecycle: { prevent_destroy: true, ignore_changes: ["input"] },
          },
        },
      },
      ...(moved.length > 0 && { moved }),
    };
  }
}
