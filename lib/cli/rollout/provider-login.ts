import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { child } from "../../review/diff";
import type { Plan, ResourceChange } from "../../review/plan-schema";
import { STACK_FILE } from "../../tofu/partial/stack-changes";
import { VM_TYPE } from "../../tofu/vm-address";

export interface ProviderLogin {
  readonly server?: string;
  readonly user?: string;
  readonly password?: string;
  readonly insecure?: boolean;
}

/** How the provider of a VM logs in, as far as its block and the plan's variables say. `VSPHERE_*` gives the rest. */
export function loginFor(stackFolder: string, { variables }: Plan): (vm: ResourceChange) => ProviderLogin {
  const file = join(stackFolder, STACK_FILE);
  const json: unknown = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  const valueOf = (provider: unknown, argument: string): unknown => {
    const value = child(provider, argument);
    if (typeof value !== "string" || !value.includes("${")) return value;
    return variables[/^\$\{var\.([\w-]+)\}$/.exec(value)?.[1] ?? ""]?.value;
  };
  const textOf = (provider: unknown, argument: string): string | undefined => {
    const value = valueOf(provider, argument);
    return typeof value === "string" && value !== "" ? value : undefined;
  };

  const logins = new Map<unknown, ProviderLogin>();
  for (const provider of [child(child(json, "provider"), "vsphere") ?? []].flat()) {
    const alias = textOf(provider, "alias");
    const insecure = valueOf(provider, "allow_unverified_ssl") ?? undefined;
    logins.set(alias ? `vsphere.${alias}` : "vsphere", {
      server: textOf(provider, "vsphere_server"),
      user: textOf(provider, "user"),
      password: textOf(provider, "password"),
      insecure: insecure === undefined ? undefined : insecure === true || insecure === "true",
    });
  }
  const fromEnvironment: ProviderLogin = {};
  return ({ name }) =>
    logins.get(["resource", VM_TYPE, name, "provider"].reduce(child, json) ?? "vsphere") ?? fromEnvironment;
}
