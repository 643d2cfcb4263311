import { sh } from "../shell";
import { step, type Step } from "./script";

/**
 * Makes cloud-init keep to what it read on the first boot. Otherwise a boot without guestinfo is a new instance, with
 * DHCP and new host keys, and whoever overwrites guestinfo is root at the next boot.
 * This is the marker of `manual_cache_clean`, which unlike the setting needs no template's help, and which
 * `cloud-init clean` takes away again.
 */
export const trustCacheStep: Step = step(
  "identity",
  sh`
    marker=/var/lib/cloud/instance/manual-clean
    [ -d /var/lib/cloud/instance ] && [ ! -e "$marker" ] || return 0
    if changing 'have cloud-init ignore guestinfo from now on'; then : >"$marker"; fi
  `,
);
