import type { GuestSettings, GuestUser, SshdSettings } from "./settings";

export const NO_LOGIN_SHELL = "/usr/sbin/nologin";

/** On Linux and on FreeBSD. cloud-init adds no groups to an account that exists. */
const ROOT_GROUPS = ["root", "wheel"];

export function hasLoginShell({ shell = "" }: GuestUser): boolean {
  return !/(^|\/)(nologin|false)$/.test(shell);
}

export function canBecomeRoot({ name, sudo = true, passwordHash }: GuestUser): boolean {
  return name === "root" || sudo === true || (sudo === "password" && passwordHash !== undefined);
}

/** What keeps sshd from giving the user a shell, if anything does. */
export function loginObstacle(user: GuestUser, { sshd = {} }: GuestSettings): string | undefined {
  const { name, sshKeys = [], groups = [] } = user;
  const hasKey = sshKeys.some((key) => !/(^|,)command="/i.test(key));
  const hasPassword = user.passwordHash !== undefined && takesPasswordAlone(sshd) && name !== "root";
  if (!hasKey && !hasPassword) return "has no sshKeys that give a shell, and no password that sshd accepts";
  if (!hasLoginShell(user)) return "has no login shell";
  if (name === "root" && !sshd.permitRootLogin) return "is kept out unless sshd.permitRootLogin is set";
  if (sshd.allowUsers?.length && !sshd.allowUsers.includes(name)) return "is not in sshd.allowUsers";
  const { allowGroups = [] } = sshd;
  if (allowGroups.length === 0) return undefined;
  if (name === "root") {
    const isAllowed = ROOT_GROUPS.every((group) => allowGroups.includes(group));
    return isAllowed ? undefined : `is kept out unless sshd.allowGroups has ${ROOT_GROUPS.join(" and ")}`;
  }
  return allowGroups.some((group) => group === name || groups.includes(group))
    ? undefined
    : "is in none of sshd.allowGroups";
}

function takesPasswordAlone({ passwordAuthentication = false, options = {} }: SshdSettings): boolean {
  const [, methods = "any"] = Object.entries(options).find(([key]) => /^authenticationmethods$/i.test(key)) ?? [];
  return passwordAuthentication && /(^| )(password|any)( |$)/.test(String(methods));
}

/** The users who can log in and become root. */
export function administrators(settings: GuestSettings): GuestUser[] {
  return (settings.users ?? []).filter((user) => canBecomeRoot(user) && !loginObstacle(user, settings));
}
