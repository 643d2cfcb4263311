import { sh } from "../shell";
import { grantAccess } from "./freebsd-access";

/** bsdinstall runs all from the first such line in the new system, and all before it in the installer. */
const SETUP_HEADER = /^#!.*$/m;

/** Printed on the serial port where bsdinstall would wait in a dialog for ever. */
export const INSTALLER_FAILED = "netbox-vsphere: bsdinstall failed";

/** Whether the build can add its lines: the setup script is one for sh, or there is none. */
export function acceptsHooks(installerConfig: string): boolean {
  return /[/ ]sh(\s|$)/.test(SETUP_HEADER.exec(installerConfig)?.[0] ?? "#!/bin/sh");
}

/** An installerconfig that also copies its log to the serial port and lets the build log in to what it installs. */
export function withBuildHooks(installerConfig: string, publicKey: string): string {
  const config = SETUP_HEADER.test(installerConfig) ? installerConfig : `${installerConfig}\n#!/bin/sh\n`;
  // The console itself stays on video: on a serial one the installer first asks for a terminal type.
  const preamble = sh`
    tail -F "\${BSDINSTALL_LOG:-/tmp/bsdinstall_log}" </dev/null >>/dev/cuau0 2>&1 &
    report_failure() { [ "$1" -eq 0 ] || { sleep 2; echo ${INSTALLER_FAILED} >>/dev/cuau0; }; }
    trap 'report_failure $?' EXIT
  `;
  // These go first, since the script may end with `exit`.
  const setup = sh`
    ${grantAccess(publicKey)}
    sysrc ifconfig_vtnet0=SYNCDHCP
    sysrc -f /boot/loader.conf console=comconsole,vidconsole
    touch /firstboot
  `;
  return `${preamble.toString()}\n${config.replace(SETUP_HEADER, (header) => `${header}\n${setup.toString()}`)}`;
}
