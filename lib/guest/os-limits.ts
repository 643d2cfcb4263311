import { hasLoginShell } from "../../templates/accounts";
import type { Guest } from "../../templates/guest";
import { linksOf } from "../../templates/links";
import { perSettings } from "../../templates/per-settings";
import { freebsdDiskProblems, linuxDiskProblems } from "./disk-problems";
import { SYSTEM_ACCOUNTS, systemAccountProblems } from "./system-accounts";

const LINUX_SHELL_PATH = /^\/(usr\/bin\/|bin\/(?!(sh|csh|tcsh)$))/;
const NEEDS_NETWORK = ["packages", "package_update", "package_upgrade"];

const settingsProblems = perSettings(({ users = [], cloudConfig = {} }) => [
  ...users
    .filter((user) => hasLoginShell(user) && LINUX_SHELL_PATH.test(user.shell ?? ""))
    .map(
      ({ name, shell }) =>
        `the shell of user ${name}, ${shell}, does not exist on FreeBSD. Give its bare name, and list it in \`packages\`.`,
    ),
  ...users
    .filter(({ passwordHash }) => passwordHash?.startsWith("$y$"))
    .map(({ name }) => `FreeBSD cannot read the yescrypt passwordHash of user ${name}. Use \`openssl passwd -6\`.`),
  ...NEEDS_NETWORK.filter((key) => cloudConfig[key]).map(
    (key) => `cloudConfig.${key} would run before FreeBSD has a network. Use \`packages\` or \`upgradePackages\`.`,
  ),
]);

/** What works on Linux but would fail on FreeBSD. */
export function freebsdProblems(guest: Guest): string[] {
  return [
    ...settingsProblems(guest.settings),
    ...systemAccountProblems(guest.settings, SYSTEM_ACCOUNTS.freebsd),
    ...freebsdDiskProblems(guest),
    ...linksOf(guest)
      .filter(({ dhcp6 }) => dhcp6)
      .map(
        ({ name }) => `interface ${name} uses DHCPv6, for which FreeBSD has no client. Use SLAAC or a static address.`,
      ),
  ];
}

export function linuxProblems(family: "debian" | "enterprise"): (guest: Guest) => string[] {
  return (guest) => [
    ...systemAccountProblems(guest.settings, SYSTEM_ACCOUNTS[family]),
    ...searchDomainProblems(guest),
    ...linuxDiskProblems(guest),
  ];
}

/** Unless it hands the network to netplan, cloud-init gives up on all of it over such a setting. */
function searchDomainProblems({ settings: { nameservers = [], searchDomains = [] } }: Guest): string[] {
  return searchDomains.length > 0 && nameservers.length === 0
    ? ["searchDomains needs nameservers on Linux. Give those too, or leave both to DHCP."]
    : [];
}
