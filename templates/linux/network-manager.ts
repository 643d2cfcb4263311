import { step, type Step } from "../bootstrap/script";
import type { Host, InterfaceAddressing } from "../host";
import { isDefaultRoute, isIpv6, linksOf, routesOf } from "../links";
import { sh, Shell } from "../shell";
import { byDeviceName } from "./network-config";

/** A connection is found by its file: one that has failed belongs to no device, and each renderer names it otherwise. */
const functions = sh`
  turn_on() {
    device=$1 changed=''
    shift
    uuid=$(nmcli -g UUID,FILENAME connection show | awk -F: -v name="$device" '{ sub(".*/", "", $2) }
      $2 == "cloud-init-" name ".nmconnection" || $2 == "ifcfg-" name { print $1; exit }')
    [ -n "$uuid" ] || fail "NetworkManager has no connection for $device"
    for property; do
      [ "$(nmcli -g "$property" connection show "$uuid")" != yes ] || continue
      changing "set $property on $device" || continue
      nmcli connection modify "$uuid" "$property" yes
      changed=yes
    done
    [ -z "$changed" ] || nmcli connection up "$uuid"
  }
`;

/**
 * What cloud-init cannot tell NetworkManager. It makes IPv6 a condition of the whole connection, so that a missing
 * router advertisement takes IPv4 down too. And it lets a lease's router compete with NetBox's gateway; route metrics
 * would settle that, but crash some of its releases.
 */
export function networkManagerStep(host: Host): Step | undefined {
  const hostHasGateway = linksOf(host).some(hasIpv4Gateway);
  const call = (device: string, link: InterfaceAddressing): Shell | false => {
    const { addresses = [], dhcp4, dhcp6, slaac } = link;
    const properties: string[] = [];
    if ((slaac || dhcp6) && (dhcp4 || !addresses.every(isIpv6))) properties.push("ipv6.may-fail");
    if (dhcp4 && hostHasGateway) {
      properties.push(hasIpv4Gateway(link) ? "ipv4.ignore-auto-routes" : "ipv4.never-default");
    }
    return properties.length > 0 && sh`turn_on ${device} ${properties}`;
  };
  const calls = byDeviceName(host.interfaces).flatMap(([device, nic]) => [
    call(device, nic),
    ...(nic.vlans ?? []).map((vlan) => call(`${device}.${vlan.vid}`, vlan)),
  ]);
  return calls.some(Boolean) ? step("connections", Shell.join(calls), functions) : undefined;
}

function hasIpv4Gateway(link: InterfaceAddressing): boolean {
  return routesOf(link).some((route) => isDefaultRoute(route) && !isIpv6(route.to));
}
