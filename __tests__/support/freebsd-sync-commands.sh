# shellcheck shell=sh
# Stand-ins for what a sync runs on FreeBSD beyond the bootstrap. Each takes only the forms that its manual page has.
state=$ROOT/state passwd=$ROOT/etc/master.passwd groups=$ROOT/etc/group

usage() { echo "usage: $*" >&2; exit 64; }
edit() { sed "$2" "$1" >"$state/edited" && cp "$state/edited" "$1"; }
has_user() { grep -q "^$1:" "$passwd"; }

# master.passwd holds a name, a hash and a shell, and group a name and one member a line.
stand_in_pw() {
  case "$1 $3 $#" in
  'usermod -w 4') edit "$passwd" "s/^$2:[^:]*/$2:*/" ;;
  'usermod -s 4') has_user "$2" && edit "$passwd" "/^$2:/s|[^:]*\$|$4|" ;;
  'usermod -H 4') [ "$4" = 0 ] && read -r hash && has_user "$2" && edit "$passwd" "s|^$2:[^:]*|$2:$hash|" ;;
  "useradd $3 6")
    [ "$2 $4 $5" = '-n -m -s' ] || usage pw "$@"
    ! has_user "$3" && echo "$3:*:$6" >>"$passwd" && mkdir -p "$ROOT/home/$3"
    ;;
  'groupshow  2') grep "^$2:\$" "$groups" ;;
  'groupadd  2') ! grep -q "^$2:\$" "$groups" && echo "$2:" >>"$groups" ;;
  'groupmod -m 4') grep -q "^$2:\$" "$groups" && has_user "$4" && echo "$2:$4" >>"$groups" ;;
  'groupmod -d 4') edit "$groups" "/^$2:$4\$/d" ;;
  *) usage pw "$@" ;;
  esac
}

stand_in_getent() {
  [ "$1" = passwd ] || usage getent "$@"
  has_user "$2" && awk -F: -v name="$2" -v home="$ROOT/home/" '$1 == name { print $1 ":*:1:1::" home $1 ":" $3 }' "$passwd"
}

stand_in_id() {
  case $1 in
  -g | -G) has_user "$2" && echo 1001 ;;
  -Gn) has_user "$2" && echo "$2" $(sed -n "s/:$2\$//p" "$groups") ;;
  *) has_user "$1" ;;
  esac
}

stand_in_chroot() {
  [ "$1 $3 $5 $7" = '-u -g -G /' ] && has_user "$2" || usage chroot "$@"
  shift 7
  exec "$@"
}

stand_in_visudo() { [ "$1" = -cqf ] && ! grep -vE '^(#.*|[a-z]+ ALL=\(ALL\) (NOPASSWD:)?ALL)?$' "$2"; }
stand_in_hostname() { if [ $# = 0 ]; then cat "$state/hostname"; else echo "$1" >"$state/hostname"; fi; }

stand_in_daemon() {
  [ "$1" = -f ] || usage daemon "$@"
  shift
  "$@" </dev/null >/dev/null 2>&1 &
  echo $! >"$state/daemon"
}

stand_in_sysctl() {
  case $* in
  '-n kern.disks') echo cd0 $(cd "$ROOT/dev" && ls -d da?) ;;
  '-n kern.boottime') echo "{ sec = $(cat "$state/boottime"), usec = 5 } Thu Jan  1 00:00:00 1970" ;;
  *) usage sysctl "$@" ;;
  esac
}

# ICMP is blocked everywhere. Only the first host of a subnet is there to answer ARP, once it has been asked.
stand_in_ping() { [ "$1 $2 $3 $4" = '-c 1 -t 1' ] || usage ping "$@"; echo "$5" >>"$state/asked"; return 2; }
is_known() { grep -qsxF "$1" "$state/asked" && case ${1%\%*} in *[.:]1) ;; *) false ;; esac; }
stand_in_arp() {
  [ "$1" = -n ] || usage arp "$@"
  if is_known "$2"; then at=00:50:56:aa:0b:01; else at='(incomplete)'; fi
  echo "? ($2) at $at on vmx0 expires in 1200 seconds [ethernet]"
}
stand_in_ndp() {
  [ "$1" = -n ] || usage ndp "$@"
  if is_known "$2"; then at=00:50:56:aa:0b:01; else at='(incomplete)'; fi
  printf '%s\n' 'Neighbor  Linklayer Address  Netif Expire  S Flags' "$2  $at  vmx0 25s  R R"
}

# With no argument, it lists every disk. The growfs service takes the room at the end of the first.
show_boot_disk() {
  printf '%s\n' '=>      40  20971440  da0  GPT  (10G)' '        40       345    1  freebsd-boot  (173K)' \
    '       385      1663       - free -  (832K)' '      2048  20969432    2  freebsd-zfs  (10G)'
  if [ -e "$state/da0.size" ] && [ "$(cat "$state/da0.size")" -gt "$(cat "$state/da0.used")" ]; then
    echo '  20971480  20971520       - free -  (10G)'
  fi
  printf '\n%s\n%s\n\n' '=>     40  2097072  da9  GPT  (1.0G)' '       40  2097072       - free -  (1.0G)'
}
