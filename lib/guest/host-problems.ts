import type { Host, InterfaceAddressing } from "../../templates/host";
import { isDefaultRoute, isIpv6, linksOf, routesOf } from "../../templates/links";
import type { GuestProblem } from "./problem";
import { canonical, isAddress } from "./settings/fields";
import { textFault } from "./settings/text";

/** The last check before a host's values go into files that root evaluates. Not every host comes from an inventory. */
export function hostProblems(host: Host): GuestProblem[] {
  const faults = [...nameFaults("name", host.name), ...nameFaults("os", host.os)];
  if (host.interfaces.length === 0) faults.push("interfaces: there are none. Add one.");
  const problems: GuestProblem[] = faults.map((message) => ({ message }));

  const routed = new Set<string>();
  for (const link of linksOf(host)) {
    const linkFaults = addressingFaults(link);
    for (const { to, via } of routesOf(link).filter(isDefaultRoute)) {
      if (routed.has(to)) linkFaults.push(`gateway ${via} is the second of its family. Keep one.`);
      routed.add(to);
    }
    problems.push(...linkFaults.map((message) => ({ where: `interface ${link.name}`, message })));
  }
  return problems;
}

function nameFaults(field: string, text: string): string[] {
  const fault = textFault(text);
  return fault ? [`${field} ${fault}`] : [];
}

function addressingFaults(link: InterfaceAddressing & { readonly vid?: number }): string[] {
  const faults = nameFaults("name", link.name);
  const refuse = (field: string, value: unknown, expected: string): void =>
    void faults.push(`${field} has ${JSON.stringify(value)}. Give ${expected}.`);

  for (const address of link.addresses ?? []) {
    if (!hasLength(address)) refuse("addresses", address, "the shortest form with its length, as in 2001:db8::5/64");
  }
  for (const { to, via } of routesOf(link)) {
    if (!hasLength(to)) refuse("routes", to, "a prefix in its shortest form, such as 2001:db8::/32");
    else if (!isCanonical(via) || isIpv6(via) !== isIpv6(to)) {
      refuse(isDefaultRoute({ to }) ? "gateway" : "routes", via, "an address of the same family, in its shortest form");
    }
  }
  if (!isWithin(link.mtu, 68, 65535)) refuse("mtu", link.mtu, "a whole number such as 1500");
  if (!isWithin(link.vid, 1, 4094)) refuse("vid", link.vid, "a whole number from 1 to 4094");
  return faults;
}

function isCanonical(address: string): boolean {
  return isAddress(address) && canonical(address) === address;
}

function hasLength(value: string): boolean {
  const [, address = "", length] = /^(.+)\/(0|[1-9]\d*)$/.exec(value) ?? [];
  return isCanonical(address) && Number(length) <= (isIpv6(address) ? 128 : 32);
}

function isWithin(value: number | undefined, least: number, most: number): boolean {
  return value === undefined || (Number.isInteger(value) && value >= least && value <= most);
}
