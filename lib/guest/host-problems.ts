import type { Host } from "../../templates/host";
import { isDefaultRoute, linksOf, routesOf } from "../../templates/links";
import type { GuestSettings } from "../../templates/settings";
import { listenAddresses } from "../../templates/sshd-config";
import type { GuestProblem } from "./problem";
import { textFault } from "./settings/text";

const ADDRESS = /^[\da-f.:]+(\/\d+)?$/;

/** The last check before a host's values are written into files that root evaluates. */
export function hostProblems(host: Host): GuestProblem[] {
  const problems: GuestProblem[] = [];
  const checkText = (field: string, text: string, where?: string): void => {
    const fault = textFault(text);
    if (fault) problems.push({ where, message: `${field} ${fault}` });
  };
  checkText("name", host.name);
  checkText("os", host.os);
  if (host.interfaces.length === 0) problems.push({ message: "interfaces: there are none. Add one." });

  const defaultRoutes = new Set<string>();
  for (const link of linksOf(host)) {
    const where = `interface ${link.name}`;
    checkText("name", link.name, where);
    const routes = routesOf(link);
    for (const value of [...(link.addresses ?? []), ...routes.map(({ to }) => to), ...routes.map(({ via }) => via)]) {
      if (ADDRESS.test(value)) continue;
      problems.push({ where, message: `${JSON.stringify(value)} is no address in canonical form. Correct it.` });
    }
    if (link.mtu !== undefined && !Number.isInteger(link.mtu)) {
      problems.push({ where, message: "mtu is not a whole number. Correct it." });
    }
    for (const { to, via } of routes.filter(isDefaultRoute)) {
      if (defaultRoutes.has(to))
        problems.push({ where, message: `gateway ${via} is the second of its family. Keep one.` });
      defaultRoutes.add(to);
    }
  }
  return problems;
}

/** Settings that would leave sshd without an address on this host. */
export function listenFaults(host: Host, { sshd = {} }: GuestSettings): string[] {
  const { listenOn = [], addressFamily = "any" } = sshd;
  const kind = { any: "address", inet: "IPv4 address", inet6: "IPv6 address" }[addressFamily];
  const faults = listenOn
    .filter((entry) => listenAddresses(host, entry, addressFamily).length === 0)
    .map(
      (entry) =>
        `sshd.listenOn has ${JSON.stringify(entry)}, which is neither a static ${kind} of this VM nor an interface that has one. Correct or remove it.`,
    );
  const isReachable = (): boolean =>
    linksOf(host).some(
      ({ name, dhcp4, dhcp6, slaac }) =>
        (addressFamily === "inet" ? dhcp4 : dhcp6 || slaac) || listenAddresses(host, name, addressFamily).length > 0,
    );
  if (addressFamily !== "any" && !isReachable()) {
    faults.push(
      `sshd.addressFamily is ${addressFamily}, but this VM has no ${kind}, so nobody could log in. Use "any".`,
    );
  }
  return faults;
}
