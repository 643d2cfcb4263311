import { hasLoginShell } from "../../templates/accounts";
import type { GuestSettings } from "../../templates/settings";

const names = (text: string): ReadonlySet<string> => new Set(`bin daemon games nobody sshd ${text}`.split(" "));

/** The accounts that each OS comes with, but for root and those whose names nobody would pick. */
export const SYSTEM_ACCOUNTS = {
  freebsd: names("bind hast kmem man news ntpd operator pop proxy tests toor tty unbound uucp www"),
  debian: names("backup irc list lp mail man news proxy sync sys uucp www-data"),
  enterprise: names("adm chrony dbus ftp halt lp mail operator shutdown sync"),
};

/** cloud-init leaves the shell and the home of an account that exists as they are, and sshd then turns it away. */
export function systemAccountProblems({ users = [] }: GuestSettings, taken: ReadonlySet<string>): string[] {
  return users
    .filter((user) => taken.has(user.name) && hasLoginShell(user) && (user.sshKeys?.length || user.passwordHash))
    .map(({ name }) => `users: ${name} is a system account of this OS, and could not log in. Choose another name.`);
}
