import { dataDiskSteps, type DataDiskSteps } from "../bootstrap/data-disks";
import type { Guest } from "../guest";
import { sh, type Shell } from "../shell";

/** Only vSphere's kinds of controller count, so that no iSCSI or USB disk is mistaken. */
const listing = sh`
  list_disks() {
    camcontrol rescan all >&2 || true
    camcontrol devlist -v >"$work/cam"
    awk '/^scbus/ { ours = $3 ~ /^(pvscsi|mpt)[0-9]+$/ && $5 == "0:"; if (ours) print "controller", $1; next }
      ours && $(NF - 1) == "0" && match($NF, /[(,]da[0-9]+/) {
        print "disk", $(NF - 5), $(NF - 3), substr($NF, RSTART + 1, RLENGTH - 1)
      }' "$work/cam"
  }
  boot_disk() {
    provider=$(mount -p | awk '$2 == "/" { print $1 }')
    case $provider in
    /*) ;;
    *) provider=$(zpool list -HPv "\${provider%%/*}" | awk 'index($1, "/") == 1 { print $1; exit }') ;;
    esac
    glabel status -s | awk -v name="\${provider#/dev/}" '$1 == name || index(name, $1 "p") == 1 { name = $3 }
      END { if (match(name, /^da[0-9]+/)) print substr(name, 1, RLENGTH) }'
  }
  list_mounts() { mount -p; }
`;

/**
 * A pool that the disk brings along is imported by its GUID and never by force. It is let go again if one of its
 * datasets has a mount point of its own, which at the next boot might cover the system's files.
 */
function zfs(compression: string): Shell {
  return sh`
    format_zfs() {
      for option; do set -- "$@" -O "$option"; shift; done
      case " $* " in *' compression='*) ;; *) set -- "$@" -O compression=${compression} ;; esac
      zpool create -o autoexpand=on "$@" -m "$mount" "$label" "$device"
    }
    label_field() { awk -v key="$1:" '$1 == key { gsub("\047", "", $2); print $2; exit }' "$work/label"; }
    import_pool() {
      zpool import -N "$guid" || fail "disk $name holds the pool $pool, and is left as it is. Import it by hand."
      if zfs get -Hr -t filesystem -s local,received -o name,value mountpoint "$pool" >"$work/datasets" &&
        awk -v pool="$pool" '$1 != pool && index($2, "/") == 1 { exit 1 }' "$work/datasets"; then return; fi
      zpool export "$pool"
      fail "disk $name holds the pool $pool, whose datasets have mount points of their own. Import it by hand."
    }
    use_zfs() {
      expect_type zfs
      pool=$(label_field name) guid=$(label_field pool_guid)
      if [ -z "$pool" ] || [ -z "$guid" ]; then leave_alone 'a part of a pool'; return; fi
      if [ "$(zpool list -H -o guid "$pool" 2>/dev/null)" != "$guid" ]; then
        check_mount_point
        changing "import the pool $pool of disk $name, and mount it on $mount" || return 0
        import_pool
      fi
      if ! is_mounted "$pool"; then
        check_mount_point
        changing "mount disk $name on $mount" || return 0
        zfs set mountpoint="$mount" "$pool"
        zfs list -Hr -t filesystem -o name,canmount,mountpoint "$pool" >"$work/datasets"
        awk '$2 == "on" && index($3, "/") == 1 { print $1 }' "$work/datasets" | while read -r dataset; do
          [ "$(zfs get -H -o value mounted "$dataset")" = yes ] || zfs mount "$dataset"
        done
        is_mounted "$pool" || fail "disk $name holds the pool $pool, which does not let itself be mounted"
      fi
      if ! grep -qx 'zfs_enable="YES"' /etc/rc.conf && changing 'mount ZFS at every boot'; then sysrc zfs_enable=YES; fi
      for option; do
        if zfs get -H -o value "\${option%%=*}" "$pool" | grep -qixF "\${option#*=}"; then continue; fi
        if changing "set $option on disk $name"; then zfs set "$option" "$pool"; fi
      done
      if has_room_beyond "$(label_field asize)" && changing "grow the pool of disk $name"; then
        zpool online -e "$pool" "$(label_field path)"
      fi
    }
  `;
}

const FSCK_SERVICE = "/etc/rc.d/bootstrap_fsck";

/** fsck stops the boot over a missing disk in spite of `failok`. So fstab has it pass ours over, and this checks them. */
const fsckService = sh`
  #!/bin/sh
  # PROVIDE: bootstrap_fsck
  # REQUIRE: fsck
  # BEFORE: mountcritlocal
  case $1 in *start) ;; *) exit 0 ;; esac
  while read -r device _ type rest; do
    case "$type $rest" in ufs*bootstrap) [ ! -e "$device" ] || fsck -p -t ufs "$device" </dev/null ;; esac
  done </etc/fstab
  exit 0
`;

/**
 * In a GPT partition, because the label of a UFS that takes a whole disk vanishes once the disk has grown.
 * Below a ZFS dataset the mount is `late`, as the dataset would otherwise cover it.
 */
const ufs = sh`
  format_ufs() {
    [ ! -e "/dev/gpt/$label" ] || fail "disk $name: another disk has the label $label. Rename either."
    gpart create -s gpt "$device"
    gpart add -t freebsd-ufs -a 1m -l "$label" "$device"
    newfs -U -j "\${node}p1" >/dev/null
    retry test -e "/dev/gpt/$label"
  }
  use_ufs() {
    gpart show -lp "$device" | awk '$1 != "=>" && NF > 3 && $3 != "-" { print $3, $4 }' >"$work/partitions"
    read -r partition label <"$work/partitions" || partition=''
    if [ "$(grep -c . "$work/partitions")" != 1 ] || [ "$partition" != "\${device}p1" ] ||
      [ "$(fstyp "\${node}p1")" != ufs ] ||
      ! glabel status -s | awk '{ print $1, $3 }' | grep -qxF "gpt/$label $partition"; then
      leave_alone 'partitions other than one of UFS with a label'
      return
    fi
    expect_type ufs
    source=/dev/gpt/$label
    options=$(IFS=,; echo "$*")
    case ,$options, in *,ro,* | *,rw,*) ;; *) options=rw\${options:+,$options} ;; esac
    late=$(mount -p | awk -v path="$mount" '$3 == "zfs" && index(path, $2 "/") == 1 { print ",late"; exit }')
    entry="$source $mount ufs $options,failok$late 0 0"

    if ! is_mounted "$source"; then
      check_mount_point
      changing "mount disk $name on $mount" || return 0
      mkdir -p "$mount"
      mount -t ufs -o "$options" "$source" "$mount"
    elif needs_entry "$entry" && changing "mount disk $name with the options $options"; then
      mount -u -o "$options" "$source" "$mount"
    fi
    if needs_entry "$entry" && changing "mount disk $name at every boot"; then
      printf '%s\n' ${fsckService.toString()} >${FSCK_SERVICE}
      chmod 555 ${FSCK_SERVICE}
      write_entry "$entry"
    fi

    case ,$options, in *,ro,*) return ;; esac
    sectors=$(dumpfs -m "$source" | sed -n 's/^newfs .* -s \([0-9]*\) .*/\1/p')
    [ -n "$sectors" ] || fail "disk $name: the size of its file system cannot be read"
    if has_room_beyond "$sectors * 512" && changing "grow the file system of disk $name"; then
      gpart recover "$device"
      gpart resize -i 1 -a 1m "$device"
      growfs -y "$source"
    fi
  }
`;

/** The kernel learns a disk's new size a moment after `reprobe` has returned. */
const settingUp = sh`
  set_up_disk() {
    camcontrol reprobe "$device"
    sleep 1
    size=$(diskinfo "$node" | awk '{ print $3 }')
    if is_blank; then
      check_mount_point
      changing "format disk $name as \${stated:-zfs}, and mount it on $mount" || return 0
      "format_\${stated:-zfs}" "$@"
    fi
    if gpart show "$device" >/dev/null 2>&1; then
      use_ufs "$@"
    elif zdb -l "$node" >"$work/label" 2>&1; then
      use_zfs "$@"
    else
      leave_alone "$(fstyp -u "$node" 2>/dev/null || echo data of an unknown kind)"
    fi
  }
`;

/** A ZFS pool of its own for each disk, unless the settings say UFS. */
export function freebsdDataDisks(guest: Guest): DataDiskSteps {
  return dataDiskSteps(
    guest,
    () => sh`
      ${listing}
      ${zfs(guest.settings.zfsCompression ?? "lz4")}
      ${ufs}
      ${settingUp}
    `,
  );
}
