import { step, stepScript, type Step } from "../../bootstrap/script";
import { networkStep, wantedNetwork } from "../../freebsd/network";
import { networkFunctions } from "../../freebsd/network-functions";
import type { Guest } from "../../guest";
import { sh, Shell } from "../../shell";
import { gatewayStep, saveGateways } from "../gateways";
import { HOME, SYNC_LOG } from "../session";
import type { Topic } from "../topic";

const NICS_FILE = `${HOME}/nics`;
const NETWORK_SCRIPT = `${HOME}/network.sh`;
const RC_SCRIPT = "/usr/local/etc/rc.d/netbox_vsphere_nics";
const FILES = ["/etc/rc.conf", "/etc/dhclient.conf", NICS_FILE, NETWORK_SCRIPT, RC_SCRIPT];

/** `ping` fails where ICMP is blocked, but has made the kernel ask by then. */
const gatewayFunctions = sh`
  default_gateways() {
    for family in -inet -inet6; do route -n get "$family" default 2>/dev/null | awk '$1 == "gateway:" { print $2 }'; done
  }
  is_neighbour() {
    ping -c 1 -t 1 "$1" >/dev/null || true
    case $1 in *:*) ndp -n "$1" ;; *) arp -n "$1" ;; esac | grep -qE ' ([0-9a-f]{1,2}:){5}[0-9a-f]{1,2} '
  }
`;

/** The network step makes a gateway outrank the router of a lease, and must not find the old one still doing so. */
const forgetRouterStep = step(
  "dhcp_router",
  sh`
    [ -e /etc/dhclient.conf ] || return 0
    router=$(sed -n 's/^defaultrouter="\(.*\)"$/\1/p' /etc/rc.conf)
    grep -vxF "supersede routers $router;" /etc/dhclient.conf >"$work/dhclient" || true
    cat "$work/dhclient" >/etc/dhclient.conf
  `,
);

const listNics = sh`
  for nic in $(ifconfig -l ether); do
    case $nic in vmx*.* | em*.*) ;; vmx* | em*) echo "$nic" "$(ifconfig "$nic" | awk '$1 == "ether" { print $2 }')" ;; esac
  done
`;

/**
 * rc.conf knows NICs by number. One that was plugged in takes the next free number, but a boot counts by PCI slot, where
 * vSphere puts the fourth NIC first. So a boot that finds other numbers runs the network step again.
 */
function followNicsStep(guest: Guest): Step {
  const script = stepScript({ log: SYNC_LOG, status: `${HOME}/network.status` }, [networkStep(guest)]);
  const rcScript = sh`
    #!/bin/sh
    # PROVIDE: netbox_vsphere_nics
    # REQUIRE: NETWORKING
    # BEFORE: SERVERS
    nics=$(
      ${listNics}
    )
    case $1 in *start)
      if [ "$nics" != "$(cat ${NICS_FILE})" ] && sh ${NETWORK_SCRIPT}; then echo "$nics" >${NICS_FILE}; fi ;;
    esac
  `;
  const body = sh`
    printf '%s\n' ${script.toString()} >${NETWORK_SCRIPT}
    ${listNics} >${NICS_FILE}
    mkdir -p /usr/local/etc/rc.d
    printf '%s\n' ${rcScript.toString()} >${RC_SCRIPT}
    chmod 555 ${RC_SCRIPT}
  `;
  return step("nic_order", body);
}

/** The bootstrap's own step. The undo stops the NICs while rc.conf still says how they were started. */
export function freebsdNetworkTopic(guest: Guest): Topic {
  const survey = sh`
    ${wantedNetwork(guest)}
    [ -z "$missing" ] || fail "no NIC has the MAC$missing. Apply the plan that adds it."
    read_rc_conf
    sort "$work/rc" | cmp -s - "$work/before" || { compare "$work/before" "$work/rc"; return; }
    network_works || changing 'set it up again: an address or a route is missing' || true
  `;
  const undo = sh`
    ${wantedNetwork(guest)}
    for nic in $nics; do
      service dhclient onestop "$nic" || true
      service netif stop "$nic" || true
    done
    service routing stop || true
    restore network ${FILES}
    for nic in $nics; do service netif start "$nic" || true; done
    service routing start || true
  `;
  return {
    name: "network",
    survey: step("network", survey, networkFunctions),
    save: step("network", Shell.join([sh`save network ${FILES}`, saveGateways]), gatewayFunctions),
    change: [forgetRouterStep, networkStep(guest), gatewayStep(gatewayFunctions), followNicsStep(guest)],
    undo: step("network", undo, networkFunctions),
  };
}
