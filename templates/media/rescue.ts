import type { Host } from "../host";
import { linksOf } from "../links";
import { sh, type Shell } from "../shell";
import { printLines, QUOTED_TEXT_IS_MEANT } from "./print-lines";
import { mainSetting, rescueNetwork } from "./rescue-network";

/** mfsBSD in the place of one VM. */
export interface RescueRecipe {
  /** The VM's NICs and addresses. */
  readonly host: Host;
  /**
   * The host name of the rescue system.
   * @default "rescue"
   */
  readonly hostname?: string;
  /**
   * The first three are used.
   * @default - none
   */
  readonly nameservers?: readonly string[];
  /**
   * Public keys that may log in as root. With any, the password works only on the console.
   * @default - none
   */
  readonly sshKeys?: readonly string[];
  /**
   * As `openssl passwd -6` prints it.
   * @default - a random password, written to a file beside the output
   */
  readonly rootPasswordHash?: string;
}

/** Where a remastered ISO holds {@link rescueScript}. */
export const RESCUE_SCRIPT_PATH = "/rescue.sh";

/** What makes the loader start mfsBSD, for a build from its source. */
export const MFSROOT_LOADER_CONF = [
  'mfs_load="YES"',
  'mfs_type="mfs_root"',
  'mfs_name="/mfsroot"',
  'vfs.root.mountfrom="ufs:/dev/ufs/mfsroot"',
  'zfs_load="YES"',
].join("\n");

/** A loader.conf without its mfsBSD settings: a leftover `mfsbsd.rootpw` would win over any hash. */
export function withoutMfsbsdSettings(loaderConf: string): string {
  return loaderConf.replace(/^[ \t]*mfsbsd\..*\n?/gm, "");
}

/**
 * mfsBSD's own loader variables. They alone set the password and the main IPv4 addresses, so those hold even if the
 * script never runs. With `isoLabel`, they also run the script from that ISO.
 */
export function rescueLoaderConf(original: string, recipe: RescueRecipe, hash: string, isoLabel?: string): string {
  const { host, hostname = "rescue", nameservers = [] } = recipe;
  const nics = host.interfaces.map((nic) => ({ mac: nic.mac, setting: mainSetting(nic) }));
  const entries = isoLabel === undefined ? nics : [...nics, { mac: scriptHook(isoLabel), setting: "up" }];
  const variables = [
    ["rootpwhash", hash.replaceAll("$", "%")],
    ["autodhcp", "NO"],
    ["hostname", hostname],
    ["nameservers", nameservers.slice(0, 3).join(" ")],
    ["defaultrouter", linksOf(host).find(({ gateway4 }) => gateway4)?.gateway4],
    ["mac_interfaces", entries.map((_, index) => `nic${index}`).join(" ")],
    ...entries.flatMap(({ mac, setting }, index) => [
      [`ifconfig_nic${index}_mac`, mac],
      [`ifconfig_nic${index}`, setting],
    ]),
  ];
  const lines = variables.flatMap(([name, value]) => (value ? [`mfsbsd.${name}="${value}"`] : []));
  return `${[withoutMfsbsdSettings(original).trimEnd(), ...lines].join("\n")}\n`;
}

/**
 * mfsBSD has no variable for keys, IPv6 or VLANs, and its root is a UFS image that only FreeBSD can change. But it copies
 * each MAC into a file that rc sources just before the network starts, so a command in that place runs then. It prints
 * nothing, and mfsBSD skips an interface whose MAC is empty.
 */
function scriptHook(label: string): string {
  const device = /^[\w.-]+$/.test(label) ? `/dev/iso9660/${label}` : "/dev/cd0";
  return `\`mount_cd9660 ${device} /media && sh /media${RESCUE_SCRIPT_PATH} && umount /media\``;
}

/** Everything that the loader variables cannot say. It can be run or sourced, and acts once. */
export function rescueScript({ host, sshKeys = [] }: RescueRecipe): string {
  return `${sh`
    # shellcheck shell=sh
    ${QUOTED_TEXT_IS_MEANT}
    [ -e /etc/rescue.done ] || (
      touch /etc/rescue.done
      setting() { printf '%s="%s"\n' "$2" "$3" >>"/etc/rc.conf.d/$1"; }

      # Whoever has a copy of mfsBSD has its host keys. sshd makes new ones as it starts.
      rm -f /etc/ssh/ssh_host_*
      ${sshKeys.length > 0 && keysOnly(sshKeys)}

      ${rescueNetwork(host)}
    )
  `.toString()}\n`;
}

function keysOnly(keys: readonly string[]): Shell {
  return sh`
    mkdir -p /root/.ssh && chmod 700 /root/.ssh
    ${printLines(keys.join("\n"))} >/root/.ssh/authorized_keys &&
      setting sshd sshd_flags '-o PermitRootLogin=prohibit-password'
  `;
}
