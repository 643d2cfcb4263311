import { cloudUser, portableCloudConfig } from "../cloud-config";
import type { CloudConfig } from "../guest";
import type { GuestSettings } from "../settings";
import { NO_SWAP_AFTER_ROOT } from "./disk";

const BASE_GROUPS = new Set(["wheel", "operator", "staff", "video", "network", "dialer", "audit", "www", "guest"]);

export function freebsdCloudConfig(settings: GuestSettings): CloudConfig {
  const { users = [], locale } = settings;
  // Unlike on Linux, cloud-init does not create a user's groups, and pw then refuses the user.
  const groups = new Set(users.flatMap((user) => user.groups ?? []).filter((group) => !BASE_GROUPS.has(group)));
  return {
    // cloud-init itself runs the growfs service, well before the script. nuageinit would be a second cloud-init.
    bootcmd: [["sysrc", NO_SWAP_AFTER_ROOT, "nuageinit_enable=NO"]],
    groups: groups.size > 0 ? [...groups] : undefined,
    users: users.map((user) => cloudUser(user, settings, "/bin/sh")),
    // Left to itself, the module sets en_US.UTF-8.
    locale: locale ?? "false",
    ...portableCloudConfig(settings),
  };
}
