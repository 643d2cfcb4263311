import type { WindowsCustomization } from "./customization";

type Identity = Pick<WindowsCustomization, "computerName" | "workgroup"> & {
  readonly domain?: { readonly name: string };
};

/** Who has which computer name. A VM that joins a domain under a name in use takes the other's account from it. */
export class ComputerNames {
  private readonly owners = new Map<string, string>();

  /** Gives the name to its first owner, and the problem to any later one. */
  claim({ computerName, workgroup = "WORKGROUP", domain }: Identity, owner: string): string | undefined {
    const scope = domain ? `the domain ${domain.name}` : `the workgroup ${workgroup}`;
    const key = `${computerName} ${scope}`.toLowerCase();
    const first = this.owners.get(key);
    if (first !== undefined) {
      return `${first} has the computer name ${computerName} too, in ${scope}. Give this VM another name, or the guest setting \`hostname\`.`;
    }
    this.owners.set(key, owner);
    return undefined;
  }
}
