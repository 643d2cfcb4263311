import type { Host } from "../../templates/host";
import { linksOf } from "../../templates/links";
import type { GuestSettings } from "../../templates/settings";
import { listenAddresses } from "../../templates/sshd-config";

const KINDS = { any: "address", inet: "IPv4 address", inet6: "IPv6 address" };

/** Settings that would leave sshd without an address on this host. */
export function listenProblems(host: Host, { sshd = {} }: GuestSettings): string[] {
  const { listenOn = [], addressFamily: family = "any" } = sshd;
  const isStatic = (entry: string): boolean => listenAddresses(host, entry, family).length > 0;
  const problems = listenOn
    .filter((entry) => !isStatic(entry))
    .map(
      (entry) =>
        `sshd.listenOn has ${JSON.stringify(entry)}, which is neither a static ${KINDS[family]} of this VM ` +
        "nor an interface that has one. Correct or remove it.",
    );
  if (family === "any") return problems;

  const isReachable = linksOf(host).some(
    ({ name, dhcp4, dhcp6, slaac }) => (family === "inet" ? dhcp4 : dhcp6 || slaac) || isStatic(name),
  );
  if (!isReachable) problems.push(`sshd.addressFamily is ${family}, but this VM has no ${KINDS[family]}. Use "any".`);
  return problems;
}
