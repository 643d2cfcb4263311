# shellcheck shell=sh
# Stand-ins for FreeBSD's disk commands. Each takes only the forms of its manual page that the scripts use, and refuses
# what the real one refuses. Disks are files in $ROOT/dev; what is on them is described in $ROOT/state.
state=$ROOT/state

refuse() { echo "$*" >&2; exit 1; }
usage() { echo "usage: $*" >&2; exit 64; }
size_of() { cat "$state/${1##*/}.size"; }
stamp() { echo "$2" | dd of="$ROOT/dev/$1" bs=512 seek=1 conv=notrunc 2>/dev/null; }
add_mount() { mkdir -p "$2"; printf '%s\t%s\t%s\trw\t0 0\n' "$1" "$2" "$3" >>"$state/mounts"; }

# The kernel sees a new disk only after a rescan, and a new size only after a reprobe.
stand_in_camcontrol() {
  case $* in
  'rescan all') cp "$state/plugged" "$state/devlist"; echo 'Re-scan of bus 0 was successful' ;;
  'devlist -v') cat "$state/devlist" ;;
  'reprobe da'[0-9]*) wc -c <"$ROOT/dev/$2" >"$state/$2.size" ;;
  *) usage camcontrol "$@" ;;
  esac
}

stand_in_diskinfo() { printf '%s\t512\t%s\t%s\t0\t0\n' "$1" "$(size_of "$1")" $(($(size_of "$1") / 512)); }

stand_in_glabel() { [ "$*" = 'status -s' ] || usage glabel "$@"; cat "$state/labels"; }

stand_in_fstyp() {
  [ "$1" != -u ] || shift
  [ -e "$state/${1##*/}.ufs" ] || refuse "fstyp: $1: filesystem not recognized"
  echo ufs
}

stand_in_gpart() {
  for disk; do :; done
  table=$state/$disk.gpt
  [ "$1" = create ] || [ -e "$table" ] || refuse "gpart: No such geom: $disk."
  case $* in
  "create -s gpt $disk")
    [ ! -e "$table" ] || refuse "gpart: geom '$disk': File exists"
    size_of "$disk" >"$table"
    stamp "$disk" 'EFI PART'
    ;;
  "add -t freebsd-ufs -a 1m -l "*" $disk")
    echo "gpt/$7  N/A  ${disk}p1" >>"$state/labels"
    echo $(($(cat "$table") - 2097152)) >"$state/${disk}p1.size"
    ln -s "../${disk}p1" "$ROOT/dev/gpt/$7"
    : >"$ROOT/dev/${disk}p1"
    ;;
  "show $disk" | "show -lp $disk")
    printf '=>     40  2097072    %s  GPT  (1.0G)\n       40     2008         - free -  (1.0M)\n' "$disk"
    awk -v disk="$disk" 'index($3, disk "p") == 1 { print "     2048  2093056  " $3 "  " substr($1, 5) "  (1.0G)" }' "$state/labels"
    echo
    ;;
  "recover $disk") size_of "$disk" >"$table" ;;
  "resize -i 1 -a 1m $disk")
    [ "$(cat "$table")" = "$(size_of "$disk")" ] || refuse "gpart: table '$disk' is corrupt: Operation not permitted"
    echo $(($(cat "$table") - 2097152)) >"$state/${disk}p1.size"
    ;;
  *) usage gpart "$@" ;;
  esac
}

partition_of() { partition=$(realpath "$1") && echo "${partition##*/}"; }
stand_in_newfs() { [ "$1 $2 $#" = '-U -j 3' ] || usage newfs "$@"; size_of "$3" >"$state/${3##*/}.ufs"; }
stand_in_dumpfs() {
  [ "$1" = -m ] || usage dumpfs "$@"
  echo "# newfs command for $2 ($2)"
  echo "newfs -O 2 -U -a 32 -b 32768 -f 4096 -j -m 8 -o time -s $(($(cat "$state/$(partition_of "$2").ufs") / 512)) $2 "
}
stand_in_growfs() {
  [ "$1" = -y ] || usage growfs "$@"
  partition=$(partition_of "$2")
  [ "$(size_of "$partition")" -gt "$(cat "$state/$partition.ufs")" ] || refuse 'growfs: requested size is not larger'
  size_of "$partition" >"$state/$partition.ufs"
}

stand_in_mount() {
  case $* in
  -p) cat "$state/mounts" ;;
  *failok* | *late*) refuse 'mount: these options are for fstab' ;;
  '-t ufs -o '*) [ -d "$6" ] && [ -e "$state/$(partition_of "$5").ufs" ] && add_mount "$5" "$6" ufs ;;
  '-u -o '*) grep -q "^$4	$5	" "$state/mounts" ;;
  *) usage mount "$@" ;;
  esac
}

# <disk>.zfs holds the pool's name, its GUID and the size that it uses. <pool>.imported holds the GUID.
stand_in_zdb() {
  [ "$1" = -l ] || usage zdb "$@"
  [ -e "$state/${2##*/}.zfs" ] || { echo 'failed to unpack label 0'; exit 2; }
  read -r name guid asize <"$state/${2##*/}.zfs"
  printf '%s\n' 'LABEL 0' "    name: '$name'" "    pool_guid: $guid" "    hostname: 'web1'" '    guid: 5' \
    '    vdev_tree:' "        path: '$2'" "        asize: $asize"
}

create_pool() {
  properties=''
  while getopts m:o:O: flag; do
    case $flag in m) mountpoint=$OPTARG ;; O) properties="$properties $OPTARG" ;; o) ;; *) usage zpool create ;; esac
  done
  shift $((OPTIND - 1))
  [ ! -e "$state/$1.imported" ] || refuse "cannot create '$1': pool already exists"
  echo "$1 1${2#da} $(($(size_of "$2") - 4718592))" >"$state/$2.zfs"
  echo "1${2#da}" >"$state/$1.imported"
  echo "$properties mountpoint=$mountpoint" | tr ' ' '\n' >"$state/$1.properties"
  stamp "$2" ZFS
  add_mount "$1" "$mountpoint" zfs
}

stand_in_zpool() {
  case $* in
  'create '*) shift; create_pool "$@" ;;
  'list -H -o guid '*) cat "$state/$5.imported" ;;
  'list -HPv zroot') printf 'zroot\t9G\n\t%s\t9G\n' "$ROOT/dev/gpt/rootfs" ;;
  'import -N '[0-9]*)
    name=$(cat "$state"/*.zfs | awk -v guid="$3" '$2 == guid { print $1 }')
    [ -z "${IN_USE_ELSEWHERE:-}" ] || refuse "cannot import '$name': pool was previously in use from another system"
    [ ! -e "$state/$name.imported" ] || refuse "cannot import '$name': a pool with that name already exists"
    echo "$3" >"$state/$name.imported"
    ;;
  'export '*) rm "$state/$2.imported" ;;
  'online -e '*" $ROOT/dev/"*) echo "$3 $(cat "$state/$3.imported") $(($(size_of "$4") - 4718592))" >"$state/${4##*/}.zfs" ;;
  *) usage zpool "$@" ;;
  esac
}

property() { sed -n "s/^$2=//p" "$state/$1.properties" | sed -n '$p'; }
stand_in_zfs() {
  for pool; do :; done
  [ -e "$state/$pool.imported" ] || refuse "cannot open '$pool': dataset does not exist"
  case $* in
  'get -H -o value mounted '*) if grep -q "^$pool	" "$state/mounts"; then echo yes; else echo no; fi ;;
  'get -H -o value '*) property "$pool" "$5" ;;
  'get -Hr -t filesystem -s local,received -o name,value mountpoint '*) printf '%s\t/old\n%s' "$pool" "${DATASETS:-}" ;;
  'list -Hr -t filesystem -o name,canmount,mountpoint '*) printf '%s\ton\t%s\n' "$pool" "$(property "$pool" mountpoint)" ;;
  'set '*=*) echo "$2" >>"$state/$pool.properties" ;;
  "mount $pool") add_mount "$pool" "$(property "$pool" mountpoint)" zfs ;;
  *) usage zfs "$@" ;;
  esac
}
