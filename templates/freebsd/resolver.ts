import { step, type Step } from "../bootstrap/script";
import type { GuestSettings } from "../settings";
import { sh } from "../shell";

export function resolverStep({ nameservers = [], searchDomains = [] }: GuestSettings): Step | undefined {
  const search = searchDomains.join(" ");
  if (nameservers.length > 0) {
    const lines = [...(search ? [`search ${search}`] : []), ...nameservers.map((server) => `nameserver ${server}`)];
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
