import { Shell, sh } from "../shell";

/** Printed only after a step has succeeded. The last step cuts the connection, so its exit status cannot say. */
export const STEP_SUCCEEDED = "netbox-vsphere: step succeeded";

/** Not in /tmp, which a hardening script may have mounted noexec. */
const STEP_FILE = "/root/.netbox-vsphere-step";

/**
 * The SSH command that runs one step. Its input is a line with a proxy's URL, or an empty one, and then the script:
 * that way a proxy's password reaches neither a command line nor the disk.
 */
export function stepCommand(afterwards?: Shell): string {
  const commands = [
    sh`read -r proxy`,
    sh`[ -z "$proxy" ] || export http_proxy="$proxy" https_proxy="$proxy"`,
    sh`cat >${STEP_FILE} && chmod 700 ${STEP_FILE} && ${STEP_FILE} </dev/null`,
    sh`status=$?`,
    sh`rm -f ${STEP_FILE}`,
    sh`[ "$status" -eq 0 ] || exit "$status"`,
    sh`echo ${STEP_SUCCEEDED}`,
    afterwards && sh`sleep 1; ${afterwards}`,
  ];
  // On one line, because root's shell may be csh.
  return sh`sh -c ${Shell.join(commands, "; ").toString()}`.toString();
}

/** One of the build's own scripts, whole. */
export function stepScript(body: Shell): string {
  const script = sh`
    #!/bin/sh
    set -eu
    export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
    ${body}
  `;
  return `${script.toString()}\n`;
}

/** A user's script. One that names no interpreter is run by sh, and stops at its first failure. */
export function userScript(text: string): string {
  return text.startsWith("#!") ? text : `#!/bin/sh -e\n${text}`;
}
