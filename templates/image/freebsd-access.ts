import { stringify } from "yaml";
import { Shell, sh } from "../shell";
import { BUILD_TAG, dropLines } from "./guest-steps";

const KEY_FILE = "/etc/ssh/netbox_vsphere_build_key";
const SSHD_SETTINGS = "/etc/rc.conf.d/sshd";
/** Either may reboot the guest in the middle of the build. */
export const UPDATERS = ["firstboot_freebsd_update", "firstboot_pkg_upgrade"];

/** rc.conf has been read by the time a seed is, but each service reads its own file in rc.conf.d when it starts. */
function accessFiles(publicKey: string): { readonly path: string; readonly content: string }[] {
  // Options outrank sshd_config, which so stays as it is.
  const options = [
    "PermitRootLogin=prohibit-password",
    "PasswordAuthentication=no",
    "KbdInteractiveAuthentication=no",
    `AuthorizedKeysFile=${KEY_FILE}`,
  ];
  const sshd = ['sshd_enable="YES"', `sshd_flags="${options.map((option) => `-o ${option}`).join(" ")}"`];
  return [
    { path: KEY_FILE, content: `${publicKey}\n` },
    { path: SSHD_SETTINGS, content: sshd.map((line) => `${line} # ${BUILD_TAG}\n`).join("") },
    ...UPDATERS.map((name) => ({ path: `/etc/rc.conf.d/${name}`, content: `${name}_enable="NO"\n` })),
  ];
}

/** Lets the build's key log in as root from the next start of sshd. */
export function grantAccess(publicKey: string): Shell {
  const writes = accessFiles(publicKey).map(
    ({ path, content }) => sh`printf '%s\n' ${content.trimEnd().split("\n")} >>${path}`,
  );
  return Shell.join([sh`mkdir -p /etc/rc.conf.d`, ...writes]);
}

/** The same as cloud-config, for a nuageinit that runs scripts only after sshd and the updaters have started. */
export function accessConfig(publicKey: string): string {
  // Without `users`, nuageinit would make the account freebsd, with that as its password.
  return `#cloud-config\n${stringify({ users: [], write_files: accessFiles(publicKey) }, { lineWidth: 0 })}`;
}

export const revokeAccess = sh`
  rm -f ${[KEY_FILE, ...UPDATERS.map((name) => `/etc/rc.conf.d/${name}`)]}
  ${dropLines(SSHD_SETTINGS, BUILD_TAG)}
`;
