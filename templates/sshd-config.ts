import type { Host } from "./host";
import { isIpv6, linksOf, withoutLength } from "./links";
import type { SshdSettings } from "./settings";

/** Algorithms and the sftp server stay the OS's own choice: their names and paths differ between releases. */
const HARDENING = {
  PubkeyAuthentication: true,
  PermitEmptyPasswords: false,
  KbdInteractiveAuthentication: false,
  // The same, for OpenSSH before 8.7.
  ChallengeResponseAuthentication: false,
  // Without PAM, Linux takes an account that has no password for a locked one.
  UsePAM: true,
  X11Forwarding: false,
  PermitTunnel: false,
  // Each key that an agent offers counts as a try.
  MaxAuthTries: 6,
  LoginGraceTime: 30,
  ClientAliveInterval: 300,
  ClientAliveCountMax: 3,
  UseDNS: false,
  LogLevel: "VERBOSE",
};

const FORWARDING_KEYWORD = /^(x11|allow(tcp|agent|streamlocal))forwarding$/i;

/** Lines of sshd_config that every supported OpenSSH accepts. */
export function sshdPolicy(sshd: SshdSettings): string[] {
  const { forwarding = false, options = {} } = sshd;
  // DisableForwarding would overrule an option that allows one kind, so the others are then turned off one by one.
  const byKind = Object.keys(options).some((keyword) => FORWARDING_KEYWORD.test(keyword));
  return configLines({
    PasswordAuthentication: sshd.passwordAuthentication ?? false,
    PermitRootLogin: sshd.permitRootLogin ? "prohibit-password" : false,
    AllowUsers: sshd.allowUsers?.join(" "),
    AllowGroups: sshd.allowGroups?.join(" "),
    DisableForwarding: !forwarding && !byKind,
    AllowTcpForwarding: forwarding,
    AllowAgentForwarding: forwarding,
    AllowStreamLocalForwarding: byKind ? forwarding : undefined,
    ...HARDENING,
  });
}

export function configLines(options: Readonly<Record<string, string | number | boolean | undefined>>): string[] {
  return Object.entries(options).flatMap(([keyword, value]) => {
    if (value === undefined || value === "") return [];
    return [`${keyword} ${typeof value === "boolean" ? (value ? "yes" : "no") : value}`];
  });
}

/** The static addresses that one entry of `listenOn` stands for. */
export function listenAddresses(host: Host, entry: string, family: SshdSettings["addressFamily"] = "any"): string[] {
  return linksOf(host)
    .flatMap(({ name, addresses = [] }) =>
      addresses.map(withoutLength).filter((address) => name === entry || address === entry),
    )
    .filter((address) => !isLinkLocal(address) && (family === "any" || isIpv6(address) === (family === "inet6")));
}

function isLinkLocal(address: string): boolean {
  return address.startsWith("fe80:");
}
