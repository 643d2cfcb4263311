import type { Host, InterfaceAddressing } from "../../templates/host";
import { isDefaultRoute, isIpv6, linksOf, routesOf } from "../../templates/links";
import type { GuestProblem } from "./problem";
import { canonical, isAddress } from "./settings/fields";
import { textProblem } from "./settings/text";

/** The last check before a host's values go into files that root evaluates. Not every host comes from an inventory. */
export function hostProblems(host: Host): GuestProblem[] {
  const own = [...nameProblems("name", host.name), ...nameProblems("os", host.os)];
  if (host.interfaces.length === 0) own.push("interfaces: there are none. Add one.");
  const problems: GuestProblem[] = own.map((message) => ({ message }));

  const routed = new Set<string>();
  for (const link of linksOf(host)) {
    const linkProblems = addressingProblems(link);
    for (const { to, via } of routesOf(link).filter(isDefaultRoute)) {
      if (routed.has(to)) linkProblems.push(`gateway ${via} is the second of its family. Keep one.`);
      routed.add(to);
    }
    problems.push(...linkProblems.map((message) => ({ where: `interface ${link.name}`, message })));
  }
  return problems;
}

function nameProblems(field: string, text: string): string[] {
  const problem = textProblem(text);
  return problem ? [`${field} ${problem}`] : [];
}

function addressingProblems(link: InterfaceAddressing & { readonly vid?: number }): string[] {
  const problems = nameProblems("name", link.name);
  const refuse = (field: string, value: unknown, expected: string): void =>
    void problems.push(`${field} has ${JSON.stringify(value)}. Give ${expected}.`);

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
  return problems;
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
