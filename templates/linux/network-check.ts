import { step, type Step } from "../bootstrap/script";
import type { Host } from "../host";
import { isIpv6, linksOf, routesOf } from "../links";
import { sh, Shell } from "../shell";

const functions = sh`
  has_nic() { ip -o link | grep -qi "link/ether $1" || fail "no NIC has the MAC $1 of interface $2"; }
  has_address() { ip -o address | grep -qF " $1 "; }
  has_route() { ip "$1" route show exact "$2" | grep -qF "via $3 "; }
`;

/** cloud-init has set the network up by now, and reports no fault in it. This step does. */
export function networkCheckStep(host: Host): Step {
  const links = linksOf(host);
  const body = Shell.join([
    ...host.interfaces.map(({ mac, name }) => sh`has_nic ${mac} ${name}`),
    ...links.flatMap(({ addresses = [] }) => addresses.map((address) => sh`retry has_address ${address}`)),
    ...links.flatMap(routesOf).map(({ to, via }) => sh`retry has_route ${isIpv6(to) ? "-6" : "-4"} ${to} ${via}`),
  ]);
  return step("network", body, functions);
}
