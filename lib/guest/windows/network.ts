import ipaddr from "ipaddr.js";
import type { HostInterface } from "../../../templates/host";
import { isDefaultRoute, isIpv6, routesOf } from "../../../templates/links";
import type { GuestProblem } from "../problem";

/** One NIC as customization sets it up. Without an IPv4 address it asks DHCP for one. */
export interface WindowsAdapter {
  /** Addresses have their prefix lengths. */
  readonly address4?: string;
  readonly address6?: string;
  readonly gateway4?: string;
  readonly gateway6?: string;
}

export interface WindowsNetwork {
  /** One for each NIC, in order. */
  readonly adapters: readonly WindowsAdapter[];
  /** What the adapters lack. Each message says what and why, and gives no remedy. */
  readonly leftOut: readonly GuestProblem[];
}

/** The provider sends no MACs, so vSphere pairs settings with NICs in PCI order, in which the fourth comes first. */
const MAX_PAIRED_NICS = 3;
const ETHERNET_MTU = 1500;

/** As much of a network as customization can set up. The provider would drop the rest and say nothing. */
export function windowsNetwork(interfaces: readonly HostInterface[]): WindowsNetwork {
  if (interfaces.length > MAX_PAIRED_NICS && interfaces.some(({ addresses = [] }) => addresses.length > 0)) {
    const message = `it has ${interfaces.length} NICs, and with more than ${MAX_PAIRED_NICS} Windows customization puts static addresses on the wrong ones.`;
    return { adapters: interfaces.map(() => ({})), leftOut: [{ message }] };
  }
  const leftOut: GuestProblem[] = [];
  const adapters = interfaces.map((nic) => {
    const note = (message: string): void => void leftOut.push({ where: `interface ${nic.name}`, message });
    unsupported(nic).forEach((what) => note(`Windows customization cannot set ${what}.`));
    const [address4, address6] = mainAddresses(nic);
    const [gateway4, gateway6] = [false, true].map((ipv6) => {
      const gateway = routesOf(nic).find((route) => isDefaultRoute(route) && isIpv6(route.via) === ipv6)?.via;
      const fault = gateway && gatewayFault(gateway, nic, interfaces);
      if (fault) note(fault);
      return fault ? undefined : gateway;
    });
    return { address4, address6, gateway4, gateway6 };
  });
  return { adapters, leftOut };
}

function mainAddresses({ addresses = [] }: HostInterface): (string | undefined)[] {
  return [addresses.find((address) => !isIpv6(address)), addresses.find(isIpv6)];
}

function unsupported(nic: HostInterface): string[] {
  const { addresses = [], routes = [], vlans = [], mtu = ETHERNET_MTU, dhcp4 } = nic;
  const main = mainAddresses(nic);
  return [
    ...addresses.filter((address) => !main.includes(address)).map((address) => `the alias ${address}`),
    ...routes.filter((route) => !isDefaultRoute(route)).map(({ to }) => `the route to ${to}`),
    ...vlans.map(({ vid }) => `VLAN ${vid}`),
    ...(mtu === ETHERNET_MTU ? [] : [`the MTU ${mtu}`]),
    ...(dhcp4 && main[0] ? [`DHCP beside ${main[0]}`] : []),
  ];
}

/** The provider takes one gateway of each family, and gives it to every NIC whose subnet holds it. */
function gatewayFault(gateway: string, own: HostInterface, interfaces: readonly HostInterface[]): string | undefined {
  const takers = interfaces.filter((nic) => {
    const address = mainAddresses(nic)[isIpv6(gateway) ? 1 : 0];
    return address !== undefined && ipaddr.parse(gateway).match(ipaddr.parseCIDR(address));
  });
  if (!takers.includes(own)) {
    return `Windows customization drops the gateway ${gateway}, which is outside the subnet of the NIC's static address.`;
  }
  const other = takers.find((nic) => nic !== own);
  return (
    other && `Windows customization would give the gateway ${gateway} to ${other.name} too, which is in its subnet.`
  );
}
