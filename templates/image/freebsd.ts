import { type Shell, sh } from "../shell";
import { accessConfig, grantAccess, revokeAccess, UPDATERS } from "./freebsd-access";
import { checkDatasource, patchBase } from "./freebsd-repairs";
import { dropLines, emptyLogs, type GuestSteps, pinDatasource } from "./guest-steps";
import { stepScript } from "./step";

export interface FreeBsdImage {
  /** Such as `14.5`. It decides what the image's nuageinit can read. */
  readonly version?: string;
  readonly firmware: "bios" | "efi";
}

export function freeBsdSteps({ version = "", firmware }: FreeBsdImage): GuestSteps {
  const hasWriteFiles = version.localeCompare("14.4", "en", { numeric: true }) >= 0;
  return {
    seed: (publicKey) => (hasWriteFiles ? accessConfig(publicKey) : stepScript(grantAccess(publicKey))),
    // rc deletes this file last of all, so it would also delete the one that the seal makes.
    awaitBoot: sh`while [ -e /firstboot ]; do sleep 1; done`,
    patchBase,
    patchLevel: sh`freebsd-version -u`,
    install,
    checkDatasource,
    listPackages: sh`pkg query --all "$(printf '%%n\t%%v')"`,
    seal: seal(firmware),
    // Unlike poweroff, and halt in later releases, this skips rc.shutdown, which would save entropy for every clone to start from.
    powerOff: sh`fasthalt -l -p`,
  };
}

function install(packages: readonly string[]): Shell {
  return sh`
    # The cloud image allows password logins. This comes first so that a recipe's scripts have the last word.
    ${dropLines("/etc/ssh/sshd_config", "^(PasswordAuthentication yes|PermitEmptyPasswords yes|UsePAM no)$")}

    # Packages are built on the oldest supported release of a branch, which may be newer than this one.
    export ASSUME_ALWAYS_YES=yes IGNORE_OSVERSION=yes
    pkg bootstrap
    # By origin, because cloud-init's package name changes with Python's version.
    pkg install net/cloud-init open-vm-tools-nox11 ${packages}
  `;
}

function seal(firmware: FreeBsdImage["firmware"]): Shell {
  const enabled = ["cloudinit", "sshd", "growfs", "vmware_guestd", "vmware_guest_vmmemctl"];
  const disabled = ["nuageinit", ...UPDATERS];
  return sh`
    sysrc ${enabled.map((name) => `${name}_enable=YES`)}
    sysrc ${disabled.map((name) => `${name}_enable=NO`)}
    ${pinDatasource("/usr/local/etc/cloud/cloud.cfg.d")}
    sysrc -f /boot/loader.conf ${`console=${firmware === "efi" ? "efi" : "vidconsole"},comconsole`}
    pkg clean --all --yes

    # Each clone grows its root, with no swap put behind it, and gives its pool a GUID of its own.
    sysrc growfs_swap_size=0
    pool=$(mount -p | awk '$2 == "/" && $3 == "zfs" { sub("/.*", "", $1); print $1 }')
    [ -z "$pool" ] || sysrc zpool_reguid="$pool"
    touch /firstboot

    # These would write entropy and logs again.
    service cron onestop || true
    service syslogd onestop || true

    # Identity. The machine id is made from the host id at boot.
    cloud-init clean --logs --machine-id
    rm -f /etc/hostid /etc/machine-id /var/db/machine-id /etc/ssh/ssh_host_*
    rm -rf /entropy /boot/entropy /var/db/entropy/* /var/cache/nuageinit

    # The build's network. Left in place, the default would have static NICs accept router advertisements.
    sysrc ifconfig_DEFAULT=
    ${dropLines("/etc/rc.conf", "^ifconfig_vtnet0=")}
    rm -f /var/db/dhclient.leases.* /etc/resolv.conf

    # The build's way in, and the image's.
    ${revokeAccess}
    if pw usershow freebsd >/dev/null 2>&1; then pw userdel freebsd -r; fi
    pw usermod root -w no

    rm -f /root/.history /root/.sh_history
    ${emptyLogs}
    sync
    [ -z "$pool" ] || zpool trim -w "$pool" || true
  `;
}
