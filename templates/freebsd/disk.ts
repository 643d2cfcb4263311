import { step, type Step } from "../bootstrap/script";
import type { GuestSettings } from "../settings";
import { sh } from "../shell";

/** Swap after the root partition would keep it from ever growing again. */
export const NO_SWAP_AFTER_ROOT = "growfs_swap_size=0";

/** The growfs service finds the partition and the pool by itself. On UFS it fails where there is nothing to gain. */
export function diskStep({ zfsCompression = "lz4" }: GuestSettings): Step {
  const body = sh`
    sysrc ${NO_SWAP_AFTER_ROOT}
    service growfs onestart >"$work/growfs" 2>&1 && grown=yes || grown=no
    cat "$work/growfs"
    [ "$grown" = yes ] || grep -q 'current filesystem size' "$work/growfs" || fail 'the root file system did not grow'
    pool=$(mount -p | awk '$2 == "/" && $3 == "zfs" { sub("/.*", "", $1); print $1 }')
    if [ -n "$pool" ]; then
      zpool set autoexpand=on "$pool"
      zfs set compression=${zfsCompression} "$pool"
    fi
  `;
  return step("disk", body);
}
