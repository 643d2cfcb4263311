import { TerraformStack } from "cdktf";
import type { Construct } from "constructs";
import { identifier } from "../../fleet/identifier";

/** The names of one fleet's resources. Users' state holds them: never change one. */
export class Naming {
  /** Keeps two fleets of one stack apart. Empty for the fleet of a `FleetStack`. */
  readonly prefix: string;

  constructor(fleet: Construct) {
    const { scopes } = fleet.node;
    const below = scopes.slice(scopes.indexOf(TerraformStack.of(fleet)) + 1);
    const ids = below.map(({ node }) => node.id).filter((id) => id !== "Default");
    this.prefix = ids.length > 0 ? `${identifier(...ids)}_` : "";
  }

  vm(id: number): string {
    return `${this.prefix}vm-${id}`;
  }

  vmAddress(id: number): string {
    return `vsphere_virtual_machine.${this.vm(id)}`;
  }

  /** Gives a resource a name that follows from `parts` alone. */
  pin<T extends { overrideLogicalId(name: string): void }>(parts: readonly string[], make: (id: string) => T): T {
    const id = identifier(...parts);
    const resource = make(id);
    resource.overrideLogicalId(this.prefix + id);
    return resource;
  }
}
