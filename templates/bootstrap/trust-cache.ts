import { sh } from "../shell";
import { step, type Step } from "./script";

/**
 * Makes cloud-init keep to what it read on the first boot. Otherwise a boot without guestinfo is a new instance, with
 * DHCP and new host keys, and whoever overwrites guestinfo is root at the next boot.
 * The marker is that of `manual_cache_clean`, which unlike the setting needs no template's help, and which
 * `cloud-init clean` takes away again. cloud-init also drops its cache on finding that Python has been upgraded, so
 * its note of the version goes where no boot keeps it.
 */
export const trustCacheStep: Step = step(
  "identity",
  sh`
    marker=/var/lib/cloud/instance/manual-clean
    version=/var/lib/cloud/data/python-version
    [ -d /var/lib/cloud/instance ] || return 0
    [ ! -e "$marker" ] || [ ! -L "$version" ] || return 0
    changing 'have cloud-init ignore guestinfo from now on' || return 0
    : >"$marker"
    mkdir -p /var/lib/cloud/data
    ln -sf /var/run/cloud-init.python-version "$version"
  `,
);
