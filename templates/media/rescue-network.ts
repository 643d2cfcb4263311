import type { Host, HostInterface, InterfaceAddressing, Route } from "../host";
import { isIpv6, linksOf, mtuOf } from "../links";
import { sh, Shell } from "../shell";

/** The value of `ifconfig_<name>`: the main IPv4 address and the MTU. */
export function mainSetting(link: InterfaceAddressing | HostInterface): string {
  const { addresses = [], dhcp4 } = link;
  const mtu = "mac" in link ? mtuOf(link) : link.mtu;
  const address = addresses.find((candidate) => !isIpv6(candidate));
  const ipv4 = dhcp4 ? "SYNCDHCP" : address ? `inet ${address}` : "up";
  return mtu ? `${ipv4} mtu ${mtu}` : ipv4;
}

/** Writes the whole network to rc.conf.d, finding each NIC by its MAC. It needs the shell function `setting`. */
export function rescueNetwork(host: Host): Shell {
  const routes = linksOf(host).flatMap((link) => link.routes ?? []);
  const list = (variable: string, family: readonly Route[]): Shell | false =>
    family.length > 0 && sh`setting routing ${variable} ${family.map((route) => nameOf(route, routes)).join(" ")}`;
  return sh`
    nic_with_mac() {
      for nic in $(ifconfig -l ether); do
        if ifconfig "$nic" | grep -q "ether $1"; then echo "$nic" && return; fi
      done
      echo "No NIC has the MAC address $1." >&2
      return 1
    }
    use_link() {
      link=$1
      variable=ifconfig_$(echo "$link" | tr . _)
    }
    ${Shell.join(host.interfaces.map((nic) => nicSettings(nic, routes)))}
    ${list(
      "static_routes",
      routes.filter(({ to }) => !isIpv6(to)),
    )}
    ${list(
      "ipv6_static_routes",
      routes.filter(({ to }) => isIpv6(to)),
    )}
  `;
}

function nameOf(route: Route, allRoutes: readonly Route[]): string {
  return `r${allRoutes.indexOf(route)}`;
}

function nicSettings(nic: HostInterface, allRoutes: readonly Route[]): Shell {
  const { vlans = [] } = nic;
  const tagged = vlans.flatMap((vlan) => [sh`use_link "$nic".${vlan.vid}`, addressing(vlan), routing(vlan, allRoutes)]);
  return sh`
    if nic=$(nic_with_mac ${nic.mac}); then
      use_link "$nic"
      ${addressing(nic)}
      ${routing(nic, allRoutes)}
      ${vlans.length > 0 && sh`setting network "vlans_$link" ${vlans.map(({ vid }) => vid).join(" ")}`}
      ${Shell.join(tagged)}
    fi
  `;
}

function addressing(link: InterfaceAddressing): Shell {
  const { addresses = [], dhcp4, slaac, dhcp6 } = link;
  const [mainIpv6, ...otherIpv6] = addresses.filter(isIpv6);
  const otherIpv4 = addresses.filter((address) => !isIpv6(address)).slice(dhcp4 ? 0 : 1);
  const aliases = [...otherIpv4.map((address) => `inet ${address}`), ...otherIpv6.map((address) => `inet6 ${address}`)];
  // FreeBSD has no DHCPv6 client, so such a link gets what the router advertises.
  const ipv6 = [mainIpv6, (slaac || dhcp6) && "accept_rtadv"].filter(Boolean).join(" ");
  return Shell.join([
    sh`setting network "$variable" ${mainSetting(link)}`,
    ipv6 !== "" && sh`setting network "$variable"_ipv6 ${`inet6 ${ipv6}`}`,
    ...aliases.map((alias, index) => sh`setting network "$variable"_alias${index} ${alias}`),
  ]);
}

function routing({ gateway6, routes = [] }: InterfaceAddressing, allRoutes: readonly Route[]): Shell {
  // A link-local address means nothing without its link.
  const scope = (hop: string): Shell | false => /^fe[89ab][\da-f]:/.test(hop) && sh`"%$link"`;
  return Shell.join([
    gateway6 !== undefined && sh`setting routing ipv6_defaultrouter ${gateway6}${scope(gateway6)}`,
    ...routes.map((route) => {
      const variable = `${isIpv6(route.to) ? "ipv6_" : ""}route_${nameOf(route, allRoutes)}`;
      return sh`setting routing ${variable} ${`-net ${route.to} ${route.via}`}${scope(route.via)}`;
    }),
  ]);
}
