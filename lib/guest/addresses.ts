import type { Host } from "../../templates/host";
import { linksOf, withoutLength } from "../../templates/links";
import { ADDRESSES_KEY } from "../address-records";

const LINK_LOCAL = /^(fe[89ab].:|169\.254\.)/;

/** The static addresses of a host's NICs and VLANs, without lengths. Link-local ones may repeat, and are left out. */
export function addressesOf(host: Pick<Host, "interfaces">): string[] {
  return linksOf(host)
    .flatMap(({ addresses = [] }) => addresses.map(withoutLength))
    .filter((address) => !LINK_LOCAL.test(address));
}

/** Records them with the VM. vSphere takes an empty value for an order to delete the key, so there is none then. */
export function addressesKey(host: Pick<Host, "interfaces">): Record<string, string> {
  const addresses = addressesOf(host);
  return addresses.length > 0 ? { [ADDRESSES_KEY]: addresses.join(" ") } : {};
}
