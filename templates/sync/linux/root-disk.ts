import { step, type Step } from "../../bootstrap/script";
import { sh } from "../../shell";

/** What cloud-init would do at the next boot, and like it only where the root lies on a disk or a partition. */
export const rootDiskStep: Step = step(
  "root_disk",
  sh`
    node=$(findmnt -nvo SOURCE /) type=$(findmnt -no FSTYPE /)
    device=\${node#/dev/}
    [ ! -e /etc/growroot-disabled ] && [ -e "/sys/class/block/$device" ] || return 0
    case $type in ext4 | xfs) ;; *) return 0 ;; esac
    number=$(cat "/sys/class/block/$device/partition" 2>/dev/null || true)
    [ -z "$number" ] || device=$(lsblk -ndo PKNAME "$node")
    [ ! -e "/sys/block/$device/device/rescan" ] || echo 1 >"/sys/block/$device/device/rescan"

    if [ -n "$number" ] && growpart -N "/dev/$device" "$number"; then
      changing 'grow the root partition and its file system' || return 0
      growpart "/dev/$device" "$number"
    else
      [ "$type" = ext4 ] || return 0
      used=$(dumpe2fs -h "$node" | awk '/^Block count:/ { n = $3 } /^Block size:/ { print n, "*", $3 }')
      [ $(($(blockdev --getsize64 "$node") - $used)) -gt 33554432 ] || return 0
      changing 'grow the root file system' || return 0
    fi
    if [ "$type" = ext4 ]; then resize2fs "$node"; else xfs_growfs -d /; fi
  `,
);
