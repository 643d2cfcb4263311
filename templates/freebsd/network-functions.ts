import { sh } from "../shell";

/** Collects the wanted rc.conf variables and routes. A VLAN shares its NIC's MAC, so names with a dot are passed over. */
const describing = sh`
  use_nic() {
    for nic in $(ifconfig -l ether); do
      case $nic in *.*) continue ;; esac
      if ifconfig "$nic" | grep -qi "ether $1"; then
        log "interface $2 is $nic"
        device=$nic key=$nic nics="$nics $nic"
        return 0
      fi
    done
    log "error: no NIC has the MAC $1 of interface $2"
    missing="$missing $1"
    return 1
  }
  use_vlan() { device=$nic.$1 key=\${nic}_$1; }
  want() { echo "$1=$2" >>"$work/rc"; }
  want_lease() { leases="$leases $device"; }
  want_slaac() { slaac="$slaac $device"; }
  want_route() {
    case $2 in fe80:*) set -- "$1" "$2%$device" ;; esac
    case $2 in *:*) v=ipv6_ family=-inet6 ;; *) v='' family=-inet ;; esac
    echo "$family $1 $2" >>"$work/routes"
    if [ "$1" = default ]; then want "\${v}defaultrouter" "$2"; return; fi
    count=$((count + 1))
    want "\${v}route_net$count" "-net $1 $2"
    if [ -n "$v" ]; then routes6="$routes6 net$count"; else routes4="$routes4 net$count"; fi
  }
`;

/** The routing service's exit status says little, so the result is what counts. */
const checking = sh`
  network_works() {
    grep -oE 'inet6? [0-9a-f.:]+/' "$work/rc" | tr -d / >"$work/addresses"
    while read -r address; do
      ifconfig | grep -q "\${address}[ %]" || { log "no address $address"; return 1; }
    done <"$work/addresses"
    for device in $leases; do
      ifconfig "$device" | grep -q 'inet [1-9]' || { log "no DHCP lease on $device"; return 1; }
    done
    for device in $slaac; do
      ifconfig "$device" | grep -q 'inet6 .* autoconf' || { log "no SLAAC address on $device"; return 1; }
    done
    while read -r family to via; do
      route -n get "$family" "$to" | grep -q "gateway: $via$" || { log "no route to $to via $via"; return 1; }
    done <"$work/routes"
  }
`;

/**
 * Stops the interfaces while rc.conf still says how they were started, and leaves a working network alone.
 * Routing stops before they start again, as it would flush the routes from DHCP and router advertisements.
 * `ifconfig_DEFAULT` goes too: it would let every NIC without an IPv6 setting accept router advertisements.
 */
const applying = sh`
  read_rc_conf() {
    [ -n "$nics" ] || fail 'none of the NICs was found'
    want static_routes "\${routes4# }"
    want ipv6_static_routes "\${routes6# }"
    ours="(ifconfig|vlans)_(DEFAULT$(echo "$nics" | tr ' ' '|'))(_[a-z0-9_]+)?"
    ours="^($ours|(ipv6_)?(defaultrouter|static_routes|route_net[0-9]+))="
    grep -E "$ours" /etc/rc.conf | tr -d '"' | sort >"$work/before"
  }
  apply_network() {
    read_rc_conf
    if ! sort "$work/rc" | cmp -s - "$work/before" || ! network_works; then
      for nic in $nics; do
        service dhclient onestop "$nic" || true
        service netif stop "$nic" || true
      done
      service routing stop || true
      cut -d= -f1 "$work/before" | uniq | while read -r variable; do sysrc -x "$variable"; done
      while read -r setting; do sysrc "$setting"; done <"$work/rc"
      for nic in $nics; do service netif start "$nic" || true; done
      service routing start || true
      retry network_works || fail 'the network is not as configured'
    fi
    [ -z "$missing" ] || fail "NICs not found:$missing"
  }
`;

export const networkFunctions = sh`
  ${describing}
  ${checking}
  ${applying}
`;

export const networkStart = sh`
  nics='' missing='' leases='' slaac='' routes4='' routes6='' count=0
  touch "$work/rc" "$work/routes"
`;
