import { step } from "../../bootstrap/script";
import type { Guest } from "../../guest";
import type { Distribution } from "../../linux/distribution";
import { networkCheckStep } from "../../linux/network-check";
import { byDeviceName, networkConfig } from "../../linux/network-config";
import { networkManagerStep } from "../../linux/network-manager";
import { toVersion1 } from "../../linux/network-version1";
import { sh, Shell } from "../../shell";
import { yaml } from "../../yaml";
import { gatewayStep, saveGateways } from "../gateways";
import type { FirstBoot, Topic } from "../topic";
import { networkFacts } from "./network-facts";

/** Outranks the first boot's metadata, by which cloud-init would otherwise rename the NICs at every boot. */
const CLOUD_CONFIG = "/etc/cloud/cloud.cfg.d/99-netbox-vsphere-network.cfg";
const NETPLAN_FILE = "/etc/netplan/50-cloud-init.yaml";

/** What cloud-init hands a network to. */
interface Renderer {
  /** Patterns for all that `render` writes. */
  readonly files: Shell;
  /** Fails unless cloud-init set this guest up through it. */
  readonly check: Shell;
  /** Takes the configuration from {@link CLOUD_CONFIG}. */
  readonly render: Shell;
  readonly activate: Shell;
}

const netplan: Renderer = {
  files: sh`${NETPLAN_FILE}`,
  check: sh`command -v netplan || fail 'netplan is not installed, so its network can only be changed by hand'`,
  render: sh`
    cp ${CLOUD_CONFIG} ${NETPLAN_FILE}
    chmod 600 ${NETPLAN_FILE}
  `,
  activate: sh`netplan apply`,
};

const networkManager: Renderer = {
  files: sh`/etc/NetworkManager/system-connections/cloud-init-* /etc/sysconfig/network-scripts/ifcfg-* /etc/sysconfig/network-scripts/route*-* /etc/udev/rules.d/*-persistent-net*.rules`,
  check: sh`nmcli general status || fail 'NetworkManager does not run, so its network can only be changed by hand'`,
  render: sh`
    kind=sysconfig
    for file in /etc/NetworkManager/system-connections/cloud-init-*; do [ ! -e "$file" ] || kind=network-manager; done
    cloud-init devel net-convert -p ${CLOUD_CONFIG} -k yaml -D rhel -O "$kind" -d "$work/rendered"
    for file in $(network_files); do
      if grep -qsi 'by cloud-init' "$file"; then rm "$file"; fi
    done
    for file in $(cd "$work/rendered" && find . -type f); do
      case $file in */system-connections/* | */network-scripts/* | */rules.d/*) cp -p "$work/rendered/$file" "\${file#.}" ;; esac
    done
  `,
  activate: sh`
    nmcli connection reload
    for file in $(network_files); do
      case $file in */ifcfg-* | *.nmconnection)
        if grep -qsi 'by cloud-init' "$file"; then nmcli connection up filename "$file" || true; fi ;;
      esac
    done
  `,
};

/** Renamed in two rounds, since two NICs may trade names. Neither renderer removes a VLAN that it no longer has. */
const linkFunctions = sh`
  nic_names() {
    ip -o link | awk '$2 !~ /@/ && !/ master / { for (i = 3; i < NF; i++) if ($i == "link/ether") print $(i + 1), $2 }' | sed 's/:$//'
  }
  name_nics() {
    nic_names | awk 'NR == FNR { wanted[$1] = $2; next } $1 in wanted && wanted[$1] != $2 { print $2, wanted[$1] }' "$1" - >"$work/renames"
    while read -r old new; do
      ip link set dev "$old" down
      ip link set dev "$old" name "_$new"
    done <"$work/renames"
    while read -r old new; do ip link set dev "_$new" name "$new"; done <"$work/renames"
  }
  drop_vlans() {
    awk 'FILENAME == ARGV[1] { stays[$0]; next } $2 == "id" && !($0 in stays) { print $1 }' "$2" "$1" |
      while read -r vlan; do ip link delete "$vlan" || true; done
  }
`;

/** A datagram to the discard port makes the kernel ask; minimal images have no ping. */
const gatewayFunctions = sh`
  default_gateways() {
    { ip -4 route show default; ip -6 route show default; } |
      awk '$2 == "via" && !/ proto (ra|dhcp) / { print $3 ($3 ~ /^fe80:/ ? "%" $5 : "") }'
  }
  is_neighbour() {
    bash -c 'echo >"$0/$1/9"' /dev/udp "$1" || true
    ip neigh show to "\${1%\%*}" | grep -q lladdr
  }
`;

/** Gives the guest the configuration that a first boot would, through the same renderer. It holds the resolver too. */
export function linuxNetworkTopic(guest: Guest, firstBoot: FirstBoot, distribution: Distribution): Topic {
  const { usesNetworkManager } = distribution;
  const { files, check, render, activate } = usesNetworkManager ? networkManager : netplan;
  const network = networkConfig(guest, distribution);
  const facts = networkFacts(network);
  const connections = usesNetworkManager && networkManagerStep(guest);
  const checkStep = networkCheckStep(guest);
  const functions = sh`
    ${linkFunctions}
    network_files() { printf '%s\n' ${files}; }
    facts_now() { sed -n 's/^#: //p' ${CLOUD_CONFIG} 2>/dev/null || printf '%s\n' ${firstBoot.network}; }
  `;
  const requireNic = (mac: string, name: string): Shell =>
    sh`ip -o link | grep -qi ${`link/ether ${mac}`} || fail ${`no NIC has the MAC ${mac} of interface ${name}. Apply the plan that adds it.`}`;
  const survey = sh`
    ${Shell.join(guest.interfaces.map(({ mac, name }) => requireNic(mac, name)))}
    facts_now >"$work/has"
    printf '%s\n' ${facts} >"$work/wants"
    if cmp -s "$work/has" "$work/wants"; then
      set +e
      (set -e; step_network)
      code=$?
      set -e
      [ "$code" != 0 ] || return 0
      changing 'set it up again: an address or a route is missing' || true
    fi
    ${check}
    compare "$work/has" "$work/wants"
  `;
  const save = sh`
    save network ${CLOUD_CONFIG} ${files}
    nic_names >"$pending/nics"
    facts_now >"$pending/network.before"
    printf '%s\n' ${facts} >"$pending/network.after"
    ${saveGateways}
  `;
  const change = sh`
    sed 's/^/#: /' "$pending/network.after" >${CLOUD_CONFIG}
    printf %s ${yaml({ network: usesNetworkManager ? toVersion1(network) : network })} >>${CLOUD_CONFIG}
    ${render}
    drop_vlans "$pending/network.before" "$pending/network.after"
    printf '%s\n' ${byDeviceName(guest.interfaces).map(([name, { mac }]) => `${mac} ${name}`)} >"$work/names"
    name_nics "$work/names"
    ${activate}
  `;
  const undo = sh`
    restore network ${CLOUD_CONFIG} ${files}
    drop_vlans "$pending/network.after" "$pending/network.before"
    name_nics "$pending/nics" || log 'a NIC keeps its new name'
    ${activate}
  `;
  return {
    name: "network",
    survey: step("network_settings", survey, Shell.join([functions, checkStep.functions])),
    save: step("network", save, Shell.join([functions, gatewayFunctions])),
    change: [
      step("network_settings", change, functions),
      ...(connections ? [connections] : []),
      checkStep,
      gatewayStep(gatewayFunctions),
    ],
    undo: step("network", undo, functions),
  };
}
