import type { Guest } from "../../templates/guest";
import type { GuestSettings } from "../../templates/settings";
import { DNS_NAME } from "./settings/fields";

/** The guest's names, or undefined where the VM's name does not yield any. */
export function hostNames(name: string, settings: GuestSettings): Pick<Guest, "hostname" | "fqdn"> | undefined {
  const given = settings.hostname ?? (DNS_NAME.test(name) ? name.toLowerCase() : toHostName(name));
  const fqdn = settings.domain && !given.includes(".") ? `${given}.${settings.domain}` : given;
  return DNS_NAME.test(fqdn) ? { hostname: fqdn.replace(/\..*/, ""), fqdn } : undefined;
}

function toHostName(name: string): string {
  const unaccented = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return unaccented
    .split(".")
    .map((label) => label.replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, ""))
    .filter(Boolean)
    .join(".");
}
