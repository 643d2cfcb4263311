import { sh } from "../shell";

/**
 * A controller is known by the name that the firmware gives it, else as the boot disk's, else as the only other one.
 * The order of controllers and of devices decides nothing: it changes between boots.
 */
const finding = sh`
  controller_of() {
    if grep -q '^controller .* SCSI[0-3]$' "$work/disks"; then
      awk -v name="SCSI$1" '$1 == "controller" && $3 == name { print $2 }' "$work/disks"
      return
    fi
    awk '$1 == "controller" { print $2 }' "$work/disks" >"$work/controllers"
    if [ "$boot_bus" = none ] || { [ "$1" = "$boot_bus" ] && [ "$(grep -c . "$work/controllers")" = 1 ]; }; then
      cat "$work/controllers"
      return
    fi
    first=$(awk -v boot="$(boot_disk)" '$1 == "disk" && $4 == boot { print $2 }' "$work/disks")
    [ -n "$first" ] || return 0
    if [ "$1" = "$boot_bus" ]; then echo "$first"; else grep -vxF "$first" "$work/controllers" || true; fi
  }
  find_disk() {
    if [ ! -e "$work/disks" ]; then
      list_disks >"$work/listing"
      mv "$work/listing" "$work/disks"
    fi
    controller=$(controller_of "$bus")
    case $controller in *[!a-z0-9]*) fail "disk $name: SCSI controller $bus cannot be told from the others" ;; esac
    device=$(awk -v at="disk $controller $unit" '$1 " " $2 " " $3 == at { print $4 }' "$work/disks")
  }
`;

/**
 * A new virtual disk reads as zeros. Asking for that at both ends also spares what no probe knows, such as an
 * encrypted disk or a database's raw device. Only `cmp` succeeding says "blank": every fault says something else.
 */
const probing = sh`
  reads_as_zeros() {
    dd if="$node" of="$work/edge" bs=1048576 skip="$1" count=5 2>"$work/dd" ||
      fail "disk $name cannot be read, and is left as it is: $(cat "$work/dd")"
    [ -s "$work/edge" ] && head -c "$2" /dev/zero | cmp -s - "$work/edge"
  }
  is_blank() {
    case $size in '' | *[!0-9]*) fail "disk $name has no size that can be read, and is left as it is" ;; esac
    reads_as_zeros 0 5242880 && reads_as_zeros $((size / 1048576 - 4)) $((4194304 + size % 1048576))
  }
  has_room_beyond() { [ $((size - $1)) -gt 33554432 ]; }
  expect_type() {
    [ "\${stated:-$1}" = "$1" ] || fail "disk $name holds $1, not $stated, and is left as it is. Correct its fileSystem."
  }
  leave_alone() {
    is_mount_point "$mount" || fail "disk $name holds $1, and is left as it is. Mount it on $mount by hand, or erase it."
    log "disk $name holds $1, and $mount is mounted already: both are left as they are"
  }
`;

/** A mount never hides files, and never moves while programs may be using it. Lines of fstab that are ours say so. */
const mounting = sh`
  is_mount_point() {
    list_mounts >"$work/mounts" || fail 'the mounts cannot be listed'
    awk -v path="$1" '$2 == path { found = 1 } END { exit !found }' "$work/mounts"
  }
  is_mounted() {
    list_mounts >"$work/mounts" || fail 'the mounts cannot be listed'
    places=$(awk -v source="$1" '$1 == source { print $2 }' "$work/mounts")
    [ -n "$places" ] || return 1
    echo "$places" | grep -qxF "$mount" || fail "disk $name is mounted on $places. Unmount it, to have it on $mount."
  }
  has_foreign_entry() {
    awk -v path="$mount" '!/^[ \t]*#/ && $2 == path && !/# bootstrap$/ { found = 1 } END { exit !found }' /etc/fstab
  }
  check_mount_point() {
    if is_mount_point "$mount"; then fail "disk $name: something else is mounted on $mount"; fi
    if has_foreign_entry; then fail "disk $name: fstab has a line for $mount already. Mount that, or remove it."; fi
    folder=$mount
    while [ ! -e "$folder" ] && [ ! -L "$folder" ]; do folder=$(dirname "$folder"); done
    [ "$(cd "$folder" && pwd -P)" = "$folder" ] || fail "disk $name: $folder is a link or a file. Give the real folder."
    [ "$folder" != "$mount" ] || [ -z "$(ls -A "$mount")" ] ||
      fail "disk $name would hide the files in $mount. Move them away first."
  }
  needs_entry() { ! grep -qxF "$1 # bootstrap" /etc/fstab && ! has_foreign_entry; }
  write_entry() {
    awk -v source="\${1%% *}" -v path="$mount" '!(/# bootstrap$/ && ($1 == source || $2 == path))' /etc/fstab >"$work/fstab"
    echo "$1 # bootstrap" >>"$work/fstab"
    cp -p /etc/fstab /etc/fstab.bootstrap
    cat "$work/fstab" >/etc/fstab.bootstrap
    mv /etc/fstab.bootstrap /etc/fstab
  }
`;

/** What every OS does alike. `data_disk` is one step, and ends in the OS's own `set_up_disk`. */
export const dataDiskFunctions = sh`
  ${finding}
  ${probing}
  ${mounting}
  data_disk() {
    name=$1 boot_bus=$2 bus=$3 unit=$4 mount=$5 label=$6 stated=$7 outer=$8
    shift 8
    case "$failed " in *" disk-$outer "*) fail "disk $name is mounted inside another, which has failed" ;; esac
    find_disk
    if [ -z "$device" ]; then
      sleep 5
      rm "$work/disks"
      find_disk
    fi
    [ -n "$device" ] || fail "disk $name is not at SCSI($bus:$unit). Apply the plan that adds it."
    node=/dev/$device
    log "disk $name is $device"
    set_up_disk "$@"
  }
`;

export const ownerFunctions = sh`
  own_disk() {
    is_mount_point "$1" || return 0
    [ -z "$(find "$1" -prune -user "$2" \${3:+-group "$3"})" ] || return 0
    if changing "give $1 to $2\${3:+:$3}"; then chown "$2\${3:+:$3}" "$1"; fi
  }
`;
