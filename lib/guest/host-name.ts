import type { Guest } from "../../templates/guest";
import { DNS_NAME } from "./settings/fields";

/** The guest's names, or undefined where they would not be valid. */
export function hostNames(given: string, domain: string | undefined): Pick<Guest, "hostname" | "fqdn"> | undefined {
  const fqdn = domain && !given.includes(".") ? `${given}.${domain}` : given;
  return DNS_NAME.test(fqdn) ? { hostname: fqdn.replace(/\..*/, ""), fqdn } : undefined;
}

/** A VM's name in lower case, with a hyphen for whatever a host name cannot hold. */
export function toHostName(name: string): string {
  if (DNS_NAME.test(name)) return name.toLowerCase();
  const unaccented = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return unaccented
    .split(".")
    .map((label) => label.replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, ""))
    .filter(Boolean)
    .join(".");
}
