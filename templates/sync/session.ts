import type { Host } from "../host";
import { sh, type Shell } from "../shell";

export const HOME = "/var/lib/netbox-vsphere";
/** Exists while a change can still be undone, and so keeps a second one from starting. */
export const PENDING = `${HOME}/pending`;
export const SYNC_LOG = "/var/log/guest-sync.log";

/** Starts each line that a script means for the command. A login may print anything else. */
export const REPORT_MARK = "netbox-vsphere:";

/**
 * A script for one login as root. `report KIND TEXT` tells the command something.
 * An address may have passed to another VM, so it ends at once on any guest but this one.
 */
export function sessionScript({ instanceId }: Pick<Host, "instanceId">, body: Shell): Shell {
  return sh`
    # shellcheck disable=SC2016
    set -eu
    export PATH=/sbin:/bin:/usr/sbin:/usr/bin:/usr/local/sbin:/usr/local/bin
    cd /
    exec 3>&1 >&2
    report() { printf '\n%s %s\n' ${REPORT_MARK} "$*" >&3; }
    report_lines() { while IFS= read -r line || [ -n "$line" ]; do report "$1" "$line"; done; }
    instance=$(cat /var/lib/cloud/data/instance-id 2>/dev/null || true)
    if [ "$instance" != ${instanceId} ]; then report stranger "$instance"; exit; fi
    ${body}
    report end
  `;
}
