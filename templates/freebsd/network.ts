import ipaddr from "ipaddr.js";
import { step, type Step } from "../bootstrap/script";
import type { Host, HostInterface, InterfaceAddressing } from "../host";
import { isDefaultRoute, isIpv6, linksOf, mtuOf, routesOf, withoutLength } from "../links";
import { sh, Shell } from "../shell";
import { networkFunctions, networkStart } from "./network-functions";

/**
 * Writes the network into rc.conf, since cloud-init's own renderer drops aliases, IPv6 addresses and VLANs.
 * A NIC that is missing fails the step only after the others are up.
 */
export function networkStep(host: Host): Step {
  const body = Shell.join([
    linksOf(host).some(({ slaac }) => slaac) && sh`sysrc rtsold_enable=YES`,
    gatewayOverDhcp(host),
    wantedNetwork(host),
    sh`apply_network`,
  ]);
  return step("network", body, networkFunctions);
}

/** Finds the NICs and collects what rc.conf should say of them. It changes nothing. */
export function wantedNetwork(host: Host): Shell {
  return Shell.join([networkStart, ...host.interfaces.map(nic)]);
}

/** A lease comes before the static routes, and its router would take the default gateway's place. */
function gatewayOverDhcp(host: Host): Shell | undefined {
  const links = linksOf(host);
  if (!links.some(({ dhcp4 }) => dhcp4)) return undefined;
  const gateway = links.flatMap(routesOf).find((route) => isDefaultRoute(route) && !isIpv6(route.via));
  const line = gateway && `supersede routers ${gateway.via};`;
  return line ? sh`grep -qsxF ${line} /etc/dhclient.conf || echo ${line} >>/etc/dhclient.conf` : undefined;
}

function nic(settings: HostInterface): Shell {
  const { mac, name, vlans = [] } = settings;
  const body = Shell.join([
    ...link(settings, mtuOf(settings)),
    vlans.length > 0 && sh`want "vlans_$key" ${vlans.map(({ vid }) => vid).join(" ")}`,
    ...vlans.flatMap((vlan) => [sh`use_vlan ${vlan.vid}`, ...link(vlan, vlan.mtu)]),
  ]);
  return sh`
    if use_nic ${mac} ${name}; then
      ${body}
    fi
  `;
}

function link(settings: InterfaceAddressing, mtu: number | undefined): (Shell | false | undefined)[] {
  const { addresses = [], dhcp4, slaac } = settings;
  const ipv4 = inetArguments(addresses.filter((address) => !isIpv6(address)));
  const ipv6 = addresses.filter(isIpv6).map((address) => `inet6 ${address}`);
  // The lease must be there before routes are added and packages fetched.
  const main4 = dhcp4 ? "SYNCDHCP" : (ipv4.shift() ?? "up");
  const main6 = ipv6.shift() ?? (slaac && "inet6");
  return [
    sh`want "ifconfig_$key" ${mtu ? `${main4} mtu ${mtu}` : main4}`,
    main6 ? sh`want "ifconfig_\${key}_ipv6" ${`${main6} ${slaac ? "" : "-"}accept_rtadv`}` : undefined,
    ...[...ipv4, ...ipv6].map((alias, index) => sh`want "ifconfig_\${key}_alias${index}" ${alias}`),
    dhcp4 && sh`want_lease`,
    slaac && sh`want_slaac`,
    ...routesOf(settings).map((route) => sh`want_route ${isDefaultRoute(route) ? "default" : route.to} ${route.via}`),
  ];
}

/** Only the first address in a subnet carries the subnet's length; the others are /32. */
function inetArguments(addresses: readonly string[]): string[] {
  if (addresses.length < 2) return addresses.map((address) => `inet ${address}`);
  const subnets = addresses.map(
    (address) => `${ipaddr.IPv4.networkAddressFromCIDR(address).toString()}/${address.split("/")[1]}`,
  );
  return addresses.map((address, index) => {
    const isFirst = subnets.indexOf(subnets[index] ?? "") === index;
    return `inet ${isFirst ? address : `${withoutLength(address)}/32`}`;
  });
}
