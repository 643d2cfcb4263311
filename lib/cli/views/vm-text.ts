import type { InterfaceAddressing } from "../../../templates/host";
import type { GuestPayload } from "../../guest/payload";
import { describeVm } from "../../inventory/problem";
import { printable } from "../../printable";
import { alignColumns } from "./table";
import { printableLines, type Style } from "./terminal-text";
import { METADATA, type ShownInterface, type VmDetails } from "./vm-details";
import { windowsFacts } from "./windows-text";

type Fact = readonly [label: string, value: string | undefined];

export function vmText(vm: VmDetails, style: Style): string {
  const facts = [
    ...identity(vm),
    ...placement(vm),
    ...hardware(vm),
    ...vm.interfaces.flatMap(nic),
    ...(vm.windows ? windowsFacts(vm.windows) : []),
  ];
  const rows = facts.flatMap(([label, value]) => (value ? [[label, value]] : []));
  const lines = [style("bold", printable(describeVm(vm))), ...alignColumns(rows).map((line) => `  ${line}`)];
  return `${[lines.join("\n"), ...(vm.cloudInit ? cloudInit(vm.cloudInit, style) : [])].join("\n\n")}\n`;
}

function identity({ status, action, url, vsphereName, stack, address, os, template, origin }: VmDetails): Fact[] {
  return [
    ["NetBox", url],
    ["Status", `${status} (${action})`],
    ["Name in vCenter", vsphereName],
    ["Resource", stack && `${address} in stack ${stack}`],
    ["OS", os],
    ["Template", origin === "adopted" ? "none: an adopted VM is not cloned, and gets no cloud-init" : template],
  ];
}

function placement({ placement: place }: VmDetails): Fact[] {
  return [
    ["Datacenter", place.datacenter],
    ["Cluster", place.cluster],
    ["Host", place.host],
    ["Resource pool", place.resourcePool],
    ["Folder", place.folder],
    ["Datastore", place.datastore],
    ["Datastore cluster", place.datastoreCluster],
    ["Storage policy", place.storagePolicy],
  ];
}

function hardware({ cpus, memoryMiB, hardware: more, disks }: VmDetails): Fact[] {
  const cpu = list(
    `${cpus}`,
    more.coresPerSocket && `${more.coresPerSocket} a socket`,
    more.cpuReservationMhz && `${more.cpuReservationMhz} MHz reserved`,
    more.cpuHotAdd && "hot add",
  );
  const memory = list(
    `${memoryMiB} MiB`,
    more.memoryReservationMiB && `${more.memoryReservationMiB} MiB reserved`,
    more.memoryHotAdd && "hot add",
  );
  return [
    ["CPUs", cpu],
    ["Memory", memory],
    ...disks.map(({ slot, name, sizeGiB, datastore, storagePolicy }): Fact => {
      const home = list(datastore && `on ${datastore}`, storagePolicy && `policy ${storagePolicy}`);
      return [`Disk ${slot + 1}`, list(name, `${sizeGiB} GiB`, home)];
    }),
  ];
}

function nic(spec: ShownInterface, index: number): Fact[] {
  return [
    [`NIC ${index + 1}`, list(spec.name, spec.mac, `on ${spec.network}`, spec.switch && `switch ${spec.switch}`)],
    ["", addressing(spec)],
    ...(spec.vlans ?? []).map((vlan): Fact => ["", list(`VLAN ${vlan.vid}`, addressing(vlan))]),
  ];
}

function addressing(link: InterfaceAddressing): string {
  return list(
    ...(link.addresses ?? []),
    link.dhcp4 && "DHCP",
    link.dhcp6 && "DHCPv6",
    link.slaac && "SLAAC",
    ...[link.gateway4, link.gateway6].map((gateway) => gateway && `gateway ${gateway}`),
    ...(link.routes ?? []).map(({ to, via }) => `${to} via ${via}`),
    link.mtu && `MTU ${link.mtu}`,
  );
}

function cloudInit({ metadata, parts }: GuestPayload, style: Style): string[] {
  const section = (title: string, content: string): string =>
    `${style("bold", `--- ${printable(title)} ---`)}\n${printableLines(content.trimEnd())}`;
  return [
    section(METADATA, metadata),
    ...parts.map(({ filename, contentType, content }) => section(`${filename} (${contentType})`, content)),
  ];
}

function list(...items: readonly (string | 0 | false | undefined)[]): string {
  return items.filter(Boolean).join(", ");
}
