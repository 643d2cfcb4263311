import { hasLoginShell, NO_LOGIN_SHELL } from "../accounts";
import { cloudUser } from "../cloud-config";
import type { GuestSettings } from "../settings";

/** An entry of cloud-config's `users`, as this library writes it. */
export interface CloudUser {
  readonly name: string;
  readonly shell?: string;
  readonly groups?: string;
  readonly sudo?: string;
  readonly hashed_passwd?: string;
  readonly ssh_authorized_keys?: readonly string[];
}

/** One line for each thing that a user is given: `KIND USER VALUE`. Guests keep such lines: never change their form. */
export function grantsOf(user: CloudUser): string[] {
  const { name, shell, groups = "", sudo, hashed_passwd, ssh_authorized_keys = [] } = user;
  const grant = (kind: string, value: string | undefined): string[] => (value ? [`${kind} ${name} ${value}`] : []);
  return [
    ...grant("user", name),
    ...grant("shell", shell === NO_LOGIN_SHELL ? shell : undefined),
    ...groups.split(",").flatMap((group) => grant("group", group === name ? undefined : group)),
    ...grant("sudo", sudo),
    ...grant("password", hashed_passwd),
    ...ssh_authorized_keys.flatMap((key) => grant("key", key.trim())),
  ];
}

/** What a first boot would give today: by cloud-init, and then the shells by the bootstrap. */
export function wantedGrants(settings: GuestSettings): string[] {
  return (settings.users ?? []).flatMap((user) => [
    ...grantsOf({ name: user.name, ...cloudUser(user, settings, "") }),
    ...(user.shell && hasLoginShell(user) ? [`shell ${user.name} ${user.shell}`] : []),
  ]);
}
