import { dataDiskSteps, type DataDiskSteps } from "../bootstrap/data-disks";
import type { Guest } from "../guest";
import { sh, type Shell } from "../shell";
import type { Distribution } from "./distribution";

/** Only vSphere's kinds of controller count, so that no iSCSI or USB disk is mistaken. On SAS, the unit is the phy. */
const listing = sh`
  list_disks() {
    for host in /sys/class/scsi_host/host*; do
      grep -qsxE 'vmw_pvscsi|mptspi|mptsas|BusLogic' "$host/proc_name" || continue
      echo '- - -' >"$host/scan" || true
      echo "controller \${host##*/host} $(cat "$host/device/../label" 2>/dev/null)"
    done
    udevadm settle >&2 || true
    for path in /sys/block/sd*/device/scsi_device/*:0:*:0; do
      [ -e "$path" ] || continue
      block=\${path%/device/scsi_device/*} place=\${path##*/}
      target=$(cat "$block"/device/../../sas_device/*/phy_identifier 2>/dev/null || echo "$place" | cut -d: -f3)
      echo "disk \${place%%:*} $target \${block##*/}"
    done
  }
  boot_disk() { lsblk -nrso NAME,TYPE "$(findmnt -nvo SOURCE /)" | awk '$2 == "disk" { print $1; exit }'; }
  list_mounts() { findmnt -nro SOURCE,TARGET; }
`;

const growing = sh`
  size_of_ext4() { dumpe2fs -h "$node" 2>/dev/null | awk '/^Block count:/ { n = $3 } /^Block size:/ { print n, "*", $3 }'; }
  size_of_xfs() { xfs_info "$mount" | sed -n 's/^data *=.*bsize=\([0-9]*\) *blocks=\([0-9]*\).*/\1 * \2/p'; }
  grow_ext4() { resize2fs "$node"; }
  grow_xfs() { xfs_growfs -d "$mount"; }
`;

/**
 * The file system takes the whole disk, so that it grows with no partition to move.
 * `nofail` alone would also let services start before the mount, and write underneath it.
 */
function settingUp({ packageManager: { prepare, refresh, install } }: Distribution): Shell {
  return sh`
    probe() { blkid -p -o value -s "$1" "$node" || true; }
    labelled() { blkid -c /dev/null -o device -t "LABEL=$1" || true; }
    need_tools() {
      if [ "$1" != xfs ] || command -v mkfs.xfs >/dev/null; then return; fi
      ${prepare}
      retry ${refresh}
      retry ${install} xfsprogs
    }
    set_up_disk() {
      echo 1 >"/sys/block/$device/device/rescan"
      size=$(blockdev --getsize64 "$node")
      signatures=$(wipefs --no-act --noheadings --output TYPE "$node") ||
        fail "disk $name cannot be probed, and is left as it is"
      is_new=''
      if [ -z "$signatures" ] && is_blank; then
        check_mount_point
        [ -z "$(labelled "$label")" ] || fail "disk $name: another disk has the label $label. Rename either."
        changing "format disk $name as \${stated:-ext4}, and mount it on $mount" || return 0
        need_tools "$stated"
        "mkfs.\${stated:-ext4}" -q -L "$label" "$node"
        udevadm settle || true
        is_new=yes
      fi

      type=$(probe TYPE)
      case $type in ext4 | xfs) ;; *) leave_alone "\${signatures:-data of an unknown kind}"; return ;; esac
      expect_type "$type"
      label=$(probe LABEL)
      case $label in '' | *[!A-Za-z0-9_.-]*) label='' ;; esac
      if [ -n "$label" ] && [ "$(labelled "$label")" = "$node" ]; then source=LABEL=$label; else source=UUID=$(probe UUID); fi
      options=$(IFS=,; echo "\${*:-defaults}")
      entry="$source $mount $type $options,nofail,x-systemd.before=local-fs.target 0 2"

      if ! is_mounted "$node"; then
        check_mount_point
        changing "mount disk $name on $mount" || return 0
        need_tools "$type"
        mkdir -p "$mount"
        mount -t "$type" -o "$options" "$node" "$mount"
        if [ -n "$is_new" ] && command -v restorecon >/dev/null; then restorecon -R "$mount"; fi
      elif needs_entry "$entry" && changing "mount disk $name with the options $options"; then
        mount -o "remount,$options" "$node" "$mount"
      fi
      if needs_entry "$entry" && changing "mount disk $name at every boot"; then
        write_entry "$entry"
        systemctl daemon-reload
      fi

      case ,$options, in *,ro,*) return ;; esac
      used=$("size_of_$type")
      [ -n "$used" ] || fail "disk $name: the size of its file system cannot be read"
      if has_room_beyond "($used)" && changing "grow the file system of disk $name"; then "grow_$type"; fi
    }
  `;
}

/** ext4 unless the settings say XFS. */
export function linuxDataDisks(guest: Guest, distribution: Distribution): DataDiskSteps {
  return dataDiskSteps(
    guest,
    () => sh`
      ${listing}
      ${growing}
      ${settingUp(distribution)}
    `,
  );
}
