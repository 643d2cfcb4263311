import { step, type Step } from "../bootstrap/script";
import type { GuestSettings } from "../settings";
import { sh } from "../shell";

/** All of resolv.conf, or nothing where the name servers come from DHCP. */
export function resolverLines({ nameservers = [], searchDomains = [] }: GuestSettings): string[] {
  const search = nameservers.length > 0 && searchDomains.length > 0 ? [`search ${searchDomains.join(" ")}`] : [];
  return [...search, ...nameservers.map((server) => `nameserver ${server}`)];
}

export function resolverStep(settings: GuestSettings): Step | undefined {
  const search = settings.searchDomains?.join(" ");
  const lines = resolverLines(settings);
  if (lines.length > 0) {
    // Otherwise each DHCP lease and router advertisement rewrites the file.
    const body = sh`
      touch /etc/resolvconf.conf
      sysrc -f /etc/resolvconf.conf resolvconf=NO
      printf '%s\n' ${lines} >/etc/resolv.conf
    `;
    return step("resolver", body);
  }
  if (!search) return undefined;
  const body = sh`
    touch /etc/resolvconf.conf
    sysrc -f /etc/resolvconf.conf search_domains=${search}
    resolvconf -u
  `;
  return step("resolver", body);
}
