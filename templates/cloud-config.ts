import { hasLoginShell, NO_LOGIN_SHELL } from "./accounts";
import { scriptPath } from "./bootstrap/own-steps";
import { STATUS_FILE } from "./bootstrap/script";
import type { CloudConfig, Guest } from "./guest";
import type { GuestSettings, GuestUser } from "./settings";
import { yaml } from "./yaml";

export const LINUX_HOST_NAME_MAX = 64;

/** The start of the cloud-config part: what differs between guests with the same settings, unless `rest` has it. */
export function cloudConfigHead({ hostname, fqdn }: Guest, rest: CloudConfig): string {
  const names = { hostname, fqdn, ...(fqdn.length > LINUX_HOST_NAME_MAX && { prefer_fqdn_over_hostname: false }) };
  return `#cloud-config\n${yaml(Object.fromEntries(Object.entries(names).filter(([key]) => rest[key] === undefined)))}`;
}

/** What cloud-init does alike on every OS. `ntp` is what this one adds to the module of that name. */
export function portableCloudConfig(settings: GuestSettings, ntp?: CloudConfig): CloudConfig {
  const { timezone, ntpServers, files = [], scripts = [] } = settings;
  const written = [
    // An owner exists only after the users module has run.
    ...files.map(({ path, content, mode, owner }) => ({
      path,
      content,
      permissions: mode,
      owner,
      defer: owner ? true : undefined,
    })),
    ...scripts.map((script) => ({ path: scriptPath(script), content: script.content, permissions: "0700" })),
  ];
  return {
    ssh_deletekeys: true,
    disable_root: settings.sshd?.permitRootLogin ? false : undefined,
    timezone,
    ntp: ntpServers?.length ? { enabled: true, servers: ntpServers, ...ntp } : undefined,
    write_files: written.length > 0 ? written : undefined,
    // Without a condition, cloud-init reboots after a failed script too.
    power_state: settings.reboot ? { mode: "reboot", condition: ["grep", "-qx", "ok", STATUS_FILE] } : undefined,
  };
}

/** An entry of `users`. It gets `safeShell` at first, because sshd turns away a user whose shell is missing. */
export function cloudUser(user: GuestUser, { lockRoot = true }: GuestSettings, safeShell: string): CloudConfig {
  const { name, sshKeys, passwordHash, sudo = true, groups } = user;
  const credentials = {
    // Locking, which is the default, would discard the hash.
    lock_passwd: passwordHash === undefined && (name !== "root" || lockRoot),
    hashed_passwd: passwordHash,
    ssh_authorized_keys: sshKeys?.length ? sshKeys : undefined,
  };
  if (name === "root") return { name, ...credentials };
  return {
    name,
    shell: hasLoginShell(user) ? safeShell : NO_LOGIN_SHELL,
    // On FreeBSD cloud-init ignores a list.
    groups: groups?.length ? groups.join(",") : undefined,
    sudo: sudo ? `ALL=(ALL) ${sudo === true ? "NOPASSWD:" : ""}ALL` : undefined,
    ...credentials,
  };
}
