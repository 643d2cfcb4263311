import { changeShell, sshdService } from "../../linux/access";
import { linuxDataDisks } from "../../linux/data-disks";
import type { Distribution } from "../../linux/distribution";
import { sh } from "../../shell";
import { accountsTopic, type AccountCommands } from "../accounts";
import { sshdTopic } from "../sshd";
import type { SyncSystem } from "../topic";
import { linuxHostnameTopic } from "./hostname";
import { linuxNetworkTopic } from "./network";
import { rootDiskStep } from "./root-disk";

const UNIT = "netbox-vsphere-sync.service";
const UNIT_FILE = `/etc/systemd/system/${UNIT}`;

const accounts: AccountCommands = {
  sudoers: "/etc/sudoers.d/90-cloud-init-users",
  passwords: "/etc/shadow",
  defaultShell: "/bin/bash",
  asUser: sh`runuser -u "$user" --`,
  addUser: sh`groupadd -f "$user"; useradd -m -g "$user" -s "$shell" "$user"`,
  changeShell,
  joinGroup: sh`groupadd -f "$value"; usermod -a -G "$value" "$user"`,
  leaveGroup: sh`gpasswd -d "$user" "$value"`,
  setPassword: sh`printf '%s:%s\n' "$user" "$value" | chpasswd -e`,
};

export function linuxSync(distribution: Distribution): SyncSystem {
  return {
    topics: (guest, firstBoot) => [
      accountsTopic(guest, firstBoot, accounts),
      linuxHostnameTopic(guest, distribution.usesNetworkManager),
      linuxNetworkTopic(guest, firstBoot, distribution),
      sshdTopic(guest, sshdService(guest.settings, distribution)),
    ],
    diskSteps: (guest) => {
      const { mount, owners } = linuxDataDisks(guest, distribution);
      return [rootDiskStep, mount, owners];
    },
    // After cloud-init, which renames NICs as it starts. Restarting it ends one that is only tidying up.
    startWatchdog: (path) => sh`
      printf '%s\n' '[Unit]' 'Description=Undo a guest sync unless it is confirmed' \
        'After=network.target cloud-init-local.service' ConditionPathExists=${path} \
        '[Service]' ${`ExecStart=/bin/sh ${path}`} '[Install]' WantedBy=multi-user.target >${UNIT_FILE}
      systemctl -q --no-reload enable ${UNIT}
      systemctl restart ${UNIT}
    `,
    removeWatchdog: sh`rm -f ${UNIT_FILE} /etc/systemd/system/multi-user.target.wants/${UNIT}`,
    bootTime: sh`awk '$1 == "btime" { print $2 }' /proc/stat`,
  };
}
