import { step, type Step } from "../../bootstrap/script";
import { changeShell, sshdService } from "../../freebsd/access";
import { freebsdDataDisks } from "../../freebsd/data-disks";
import { diskStep } from "../../freebsd/disk";
import { resolverLines, resolverStep } from "../../freebsd/resolver";
import { hostnameStep } from "../../freebsd/system";
import type { Guest } from "../../guest";
import { sh } from "../../shell";
import { accountsTopic, type AccountCommands } from "../accounts";
import { sshdTopic } from "../sshd";
import type { SyncSystem, Topic } from "../topic";
import { freebsdNetworkTopic } from "./network";

const RC_SCRIPT = "/usr/local/etc/rc.d/netbox_vsphere_sync";
const RESOLVER_FILES = ["/etc/resolv.conf", "/etc/resolvconf.conf"];

const accounts: AccountCommands = {
  sudoers: "/usr/local/etc/sudoers.d/90-cloud-init-users",
  passwords: "/etc/master.passwd",
  defaultShell: "/bin/sh",
  // Unlike su and sudo, it asks neither the user's shell nor sudoers.
  asUser: sh`chroot -u "$user" -g "$(id -g "$user")" -G "$(id -G "$user" | tr ' ' ,)" /`,
  addUser: sh`pw useradd -n "$user" -m -s "$shell"`,
  changeShell,
  joinGroup: sh`pw groupshow "$value" >/dev/null 2>&1 || pw groupadd "$value"; pw groupmod "$value" -m "$user"`,
  leaveGroup: sh`pw groupmod "$value" -d "$user"`,
  setPassword: sh`printf '%s\n' "$value" | pw usermod "$user" -H 0`,
};

function hostnameTopic(guest: Guest): Topic {
  const survey = sh`
    hostname >"$work/has"
    echo ${guest.fqdn} >"$work/wants"
    compare "$work/has" "$work/wants"
  `;
  const undo = sh`
    sysrc hostname="$(cat "$pending/hostname")"
    hostname "$(cat "$pending/hostname")"
  `;
  return {
    name: "hostname",
    survey: step("hostname", survey),
    save: step("hostname", sh`hostname >"$pending/hostname"`),
    change: [hostnameStep(guest)],
    undo: step("hostname", undo),
  };
}

function resolverTopic({ settings }: Guest): Topic | undefined {
  const change = resolverStep(settings);
  if (!change) return undefined;
  const lines = resolverLines(settings);
  const search = `search_domains="${settings.searchDomains?.join(" ")}"`;
  const wholeFile = sh`
    printf '%s\n' ${lines} >"$work/wants"
    cat /etc/resolv.conf >"$work/has" || true
    cmp -s "$work/has" "$work/wants" || changing ${lines.join(", ")} || true
  `;
  const searchAlone = sh`grep -qsxF ${search} /etc/resolvconf.conf || changing ${search} || true`;
  return {
    name: "resolver",
    survey: step("resolver", lines.length > 0 ? wholeFile : searchAlone),
    save: step("resolver", sh`save resolver ${RESOLVER_FILES}`),
    change: [change],
    undo: step("resolver", sh`restore resolver ${RESOLVER_FILES}`),
  };
}

/** The bootstrap's own step, where a disk that holds a boot partition has room at its end. */
function rootDiskStep({ settings }: Guest): Step {
  const body = sh`
    for disk in $(sysctl -n kern.disks); do
      case $disk in da*) camcontrol reprobe "$disk" ;; esac
    done
    sleep 1
    gpart show | awk '$1 == "=>" { boots = 0; corrupt = /CORRUPT/ } $4 == "freebsd-boot" || $4 == "efi" { boots = 1 }
      boots && NF { room = corrupt || ($4 == "free" && $2 > 65536) } END { exit !room }' || return 0
    changing 'grow the root file system' || return 0
    step_disk
  `;
  return step("root_disk", body, diskStep(settings).functions);
}

export const freebsdSync: SyncSystem = {
  topics: (guest, firstBoot) => [
    accountsTopic(guest, firstBoot, accounts),
    freebsdNetworkTopic(guest),
    resolverTopic(guest),
    hostnameTopic(guest),
    sshdTopic(guest, sshdService),
  ],
  diskSteps: (guest) => {
    const { mount, owners } = freebsdDataDisks(guest);
    return [rootDiskStep(guest), mount, owners];
  },
  startWatchdog: (path) => sh`
    mkdir -p /usr/local/etc/rc.d
    printf '%s\n' '#!/bin/sh' '# PROVIDE: netbox_vsphere_sync' '# REQUIRE: LOGIN sshd' \
      ${`case $1 in *start) [ ! -e ${path} ] || daemon -f sh ${path} ;; esac`} >${RC_SCRIPT}
    chmod 555 ${RC_SCRIPT}
    sh ${RC_SCRIPT} start 3>&-
  `,
  removeWatchdog: sh`rm -f ${RC_SCRIPT}`,
  bootTime: sh`sysctl -n kern.boottime | sed 's/^{ sec = \([0-9]*\),.*/\1/'`,
};
