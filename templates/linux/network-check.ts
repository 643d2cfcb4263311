import { step, type Step } from "../bootstrap/script";
import type { Host, InterfaceAddressing } from "../host";
import { isIpv6, linksOf, routesOf } from "../links";
import { sh, Shell } from "../shell";
import { byDeviceName } from "./network-config";

const functions = sh`
  has_nic() { ip -o link | grep -qi "link/ether $1" || fail "no NIC has the MAC $1 of interface $2"; }
  has_address() { ip -o address | grep -qF " $1 "; }
  has_lease() { ip -o "$1" address show dev "$2" scope global | grep -q inet; }
  has_route() { ip "$1" route show exact "$2" | grep -qF "via $3 "; }
`;

/** cloud-init has set the network up by now, and reports no fault in it. This step does. */
export function networkCheckStep(host: Host): Step {
  const links = linksOf(host);
  const body = Shell.join([
    ...host.interfaces.map(({ mac, name }) => sh`has_nic ${mac} ${name}`),
    ...links.flatMap(({ addresses = [] }) => addresses.map((address) => sh`retry has_address ${address}`)),
    ...byDeviceName(host.interfaces).flatMap(([device, nic]) => [
      ...leaseChecks(device, nic),
      ...(nic.vlans ?? []).flatMap((vlan) => leaseChecks(`${device}.${vlan.vid}`, vlan)),
    ]),
    ...links.flatMap(routesOf).map(({ to, via }) => sh`retry has_route ${isIpv6(to) ? "-6" : "-4"} ${to} ${via}`),
  ]);
  return step("network", body, functions);
}

function leaseChecks(device: string, { dhcp4, dhcp6, slaac }: InterfaceAddressing): (Shell | false | undefined)[] {
  return [dhcp4 && sh`retry has_lease -4 ${device}`, (dhcp6 || slaac) && sh`retry has_lease -6 ${device}`];
}
