# shellcheck shell=sh disable=SC1090,SC1091,SC2119,SC2120,SC2154
# Stand-ins for FreeBSD's commands, after their manual pages and rc.conf(5). The machine's state lies in $ROOT/state.
state=$ROOT/state

stand_in_sysrc() {
  file=$ROOT/etc/rc.conf remove=''
  if [ "$1" = -f ]; then file=$2; shift 2; fi
  if [ "$1" = -x ]; then remove=yes; shift; fi
  name=${1%%=*}
  case $name in '' | *[!A-Za-z0-9_]*) echo "sysrc: $name: name contains characters not allowed in shell"; return 1 ;; esac
  # The value is put between double quotes as it is, and the last assignment is replaced where it stands.
  assignment="$name=\"${1#*=}\"" text='' found=''
  while IFS= read -r line; do
    case $line in "$name="*) found=yes; [ -z "$remove" ] || continue; line=$assignment ;; esac
    text="$text$line
"
  done <"$file"
  printf %s "$text" >"$file"
  if [ -z "$found" ]; then [ -z "$remove" ] && printf '%s\n' "$assignment" >>"$file"; fi
}

stand_in_ifconfig() {
  matched=1
  while read -r device mac; do
    case ${1:-$device} in
    -l) printf '%s ' "$device" ;;
    "$device")
      printf '%s: flags=8863<UP,BROADCAST,RUNNING> metric 0\n\tether %s\n' "$device" "$mac"
      [ ! -e "$state/$device" ] || while read -r line; do printf '\t%s\n' "$line"; done <"$state/$device"
      ;;
    *) continue ;;
    esac
    matched=0
  done <"$state/nics"
  return $matched
}

configure() {
  while [ $# -gt 0 ]; do
    case $1:${2:-} in
    inet:*/* | inet6:*/*) echo "$1 ${2%/*} prefixlen ${2#*/}"; shift ;;
    mtu:[0-9]*) echo "mtu $2"; shift ;;
    accept_rtadv:*)
      [ -n "${OFFLINE:-}" ] || echo 'inet6 2001:db8:a::9 prefixlen 64 autoconf'
      echo 'nd6 options=<ACCEPT_RTADV>'
      ;;
    DHCP:* | SYNCDHCP:*) lease ;;
    up:* | inet6:* | -accept_rtadv:*) ;;
    *) echo "ifconfig: $1: bad value" >&2; return 1 ;;
    esac
    shift
  done
}

lease() {
  [ -z "${OFFLINE:-}" ] || return 0
  echo 'inet 172.16.0.9 prefixlen 24'
  router=172.16.0.1
  [ ! -e "$ROOT/etc/dhclient.conf" ] || router=$(sed -n 's/^supersede routers \(.*\);$/\1/p' "$ROOT/etc/dhclient.conf")
  add_route default "$router" || true
  grep -qs 'resolvconf="*NO' "$ROOT/etc/resolvconf.conf" || echo 'nameserver 172.16.0.1' >"$ROOT/etc/resolv.conf"
}

start_interface() (
  key=$1
  case $1 in *.*) key=${1%.*}_${1#*.} ;; esac
  eval "configure \${ifconfig_$key-\$ifconfig_DEFAULT} \${ifconfig_${key}_ipv6-\$ifconfig_DEFAULT}" >"$state/$1"
  index=0
  while eval "[ -n \"\$ifconfig_${key}_alias$index\" ]"; do
    eval "configure \$ifconfig_${key}_alias$index" >>"$state/$1"
    index=$((index + 1))
  done
  eval "tags=\$vlans_$key"
  for tag in $tags; do
    grep -q "^$1.$tag " "$state/nics" || echo "$1.$tag $(sed -n "s/^$1 //p" "$state/nics")" >>"$state/nics"
    start_interface "$1.$tag"
  done
)

# A next hop must be on a link; a link-local one must say on which.
add_route() {
  [ "$1" != -net ] || shift
  case $2 in *:*) family=-inet6 ;; *) family=-inet ;; esac
  case $2 in fe80:*%*) ;; *) stand_in_ifconfig | grep -qF " ${2%[.:]*}" || return ;; esac
  grep -q "^$family $1 " "$state/routes" || echo "$family $1 $2" >>"$state/routes"
}

start_routing() {
  [ -z "$defaultrouter" ] || add_route default "$defaultrouter"
  [ -z "$ipv6_defaultrouter" ] || add_route default "$ipv6_defaultrouter"
  for name in $static_routes; do eval "add_route \$route_${name%:*}"; done
  for name in $ipv6_static_routes; do eval "add_route \$ipv6_route_${name%:*}"; done
  # The loopback routes exist already, so it fails even when all is well.
  return 1
}

stand_in_route() {
  while read -r family to via; do
    if [ "$*" = "-n get $family $to" ]; then echo "    gateway: $via"; return; fi
  done <"$state/routes"
  return 1
}

# It forks first, and gives up afterwards if it can bind nothing.
start_sshd() {
  [ "$sshd_enable" = YES ] || { echo "Cannot 'start' sshd. Set sshd_enable to YES in /etc/rc.conf"; return; }
  rm -f "$state/sshd"
  if [ -n "${PORT_IN_USE:-}" ] && grep -q "^Port $PORT_IN_USE" "$ROOT/etc/ssh/sshd_config"; then return; fi
  address=$(sed -n '/^ListenAddress /{s///p;q;}' "$ROOT/etc/ssh/sshd_config")
  if [ -z "$address" ] || stand_in_ifconfig | grep -qF " $address "; then cp "$ROOT/etc/ssh/sshd_config" "$state/sshd"; fi
}

stand_in_service() {
  . "$ROOT/etc/rc.conf"
  case "$1 $2" in
  'netif start') start_interface "$3" ;;
  'netif stop') : >"$state/$3" ;;
  'dhclient onestop') echo 'dhclient not running?'; return 1 ;;
  'routing stop') : >"$state/routes" ;;
  'routing start') start_routing ;;
  'sshd status') [ -e "$state/sshd" ] ;;
  'sshd start' | 'sshd restart') start_sshd ;;
  'growfs onestart') [ -z "${GROWFS_ERROR:-}" ] || { echo "growfs: $GROWFS_ERROR"; return 1; } ;;
  *) return 1 ;;
  esac
}

stand_in_sshd() { [ "$1 $2" = '-t -f' ] && ! grep -i '^NoSuchKeyword' "$3"; }

stand_in_pkg() {
  if [ "$1" = info ]; then [ -n "${PKGBASE:-}" ]; return; fi
  [ "${ASSUME_ALWAYS_YES:-}" = yes ] || { echo 'Do you want to fetch and install it now? [y/N]'; return 1; }
  if [ -n "${OFFLINE:-}" ] || ! grep -q default "$state/routes"; then echo 'pkg: No route to host'; return 3; fi
  [ "$(grep -c '^pkg ' "$ROOT/calls")" -gt "${PKG_FAILURES:-0}" ] || { echo 'pkg: Operation timed out'; return 3; }
  [ "$1" = install ] || return 0
  shift
  case " $* " in *' no-such-package '*) echo 'pkg: No packages available to install'; return 1 ;; esac
  mkdir -p "$ROOT/usr/local/bin"
  for name; do : >"$ROOT/usr/local/bin/$name"; chmod +x "$ROOT/usr/local/bin/$name"; done
}

stand_in_pw() {
  case "$1 $3 $4" in
  'usermod -w no') edit="s/^$2:[^:]*/$2:*/" ;;
  'usermod -s '*) edit="/^$2:/s|[^:]*\$|${4#"$ROOT"}|" ;;
  *) return 64 ;;
  esac
  sed "$edit" "$ROOT/etc/master.passwd" >"$state/passwd" && cp "$state/passwd" "$ROOT/etc/master.passwd"
}

stand_in_id() { grep -q "^$1:" "$ROOT/etc/master.passwd"; }
stand_in_mount() { printf '%s\n' "${ROOT_MOUNT:-tank/ROOT/default / zfs rw 0 0}" 'data/home /home zfs rw 0 0'; }
stand_in_uname() { echo "${RELEASE:-14.3}-RELEASE"; }
