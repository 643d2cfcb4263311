import type { ManagedObject } from "../../lib/vcenter/client/properties";
import { parseXml } from "../../lib/vcenter/client/xml";
import { devicesOf } from "../../lib/vcenter/read/devices";
import { PortGroups } from "../../lib/vcenter/read/port-groups";
import { Tree } from "../../lib/vcenter/read/tree";

// What the API's schema allows, and the simulator never answers.

function object(type: string, id: string, values: Record<string, string>): ManagedObject {
  const all = { name: id, ...(type !== "Datacenter" && { parent: "dc" }), ...values };
  const properties = new Map(Object.entries(all).map(([name, value]) => [name, parseXml(`<val>${value}</val>`)!]));
  return { type, id, properties, incomplete: false };
}

const standard = (vlans: Record<string, number>) => ({
  "config.network.portgroup": Object.entries(vlans)
    .map(([name, vlan]) => `<HostPortGroup><spec><name>${name}</name><vlanId>${vlan}</vlanId></spec></HostPortGroup>`)
    .join(""),
});
const distributed = (spec: string, more = "") => ({
  config: `${more}<defaultPortConfig><vlan xsi:type="VmwareDistributedVirtualSwitch${spec}"><vlanId>0</vlanId></vlan></defaultPortConfig>`,
});

const tree = new Tree([
  object("Datacenter", "dc", {}),
  object("HostSystem", "host-1", standard({ same: 10, differs: 20, all: 4095 })),
  object("HostSystem", "host-2", standard({ same: 10, differs: 21 })),
  ...["same", "differs", "all"].map((name) => object("Network", name, {})),
  object("OpaqueNetwork", "segment", { summary: "<opaqueNetworkId>nsx-1</opaqueNetworkId>" }),
  object("DistributedVirtualPortgroup", "trunk", distributed("TrunkVlanSpec")),
  object("DistributedVirtualPortgroup", "overlay", distributed("VlanIdSpec", "<backingType>nsx</backingType>")),
]);
const portGroups = new PortGroups(tree, tree.get("dc")!);
const device = (type: string, fields: string) => parseXml(`<device xsi:type="${type}">${fields}</device>`)!;
const disk = (controller: number, backing: string, fields = "") =>
  device(
    "VirtualDisk",
    `<backing xsi:type="VirtualDisk${backing}BackingInfo"><fileName>[a [b]] x/x.vmdk</fileName>${fields}</backing>` +
      `<controllerKey>${controller}</controllerKey><unitNumber>0</unitNumber><capacityInKB>1536</capacityInKB>`,
  );
const nic = (type: string, unit: number, backing: string) =>
  device(type, `<backing>${backing}</backing><unitNumber>${unit}</unitNumber><addressType>Manual</addressType>`);

test("a VLAN is given only where it is one for sure", () => {
  expect(Object.fromEntries(portGroups.all.map(({ name, vlan }) => [name, vlan]))).toEqual({
    same: 10,
    all: "trunk",
    trunk: "trunk",
  });
  expect(portGroups.all).toHaveLength(6);
});

test("raw, shared and delta disks are marked, on any bus", () => {
  const devices = [
    device("VirtualNVMEController", "<key>3</key><busNumber>0</busNumber>"),
    device("VirtualAHCIController", "<key>2</key><busNumber>1</busNumber>"),
    device("VirtualBusLogicController", "<key>1</key><busNumber>2</busNumber>"),
    disk(3, "FlatVer2", "<parent/>"),
    disk(2, "FlatVer2", "<eagerlyScrub>true</eagerlyScrub><sharing>sharingMultiWriter</sharing>"),
    disk(1, "RawDiskMappingVer1"),
  ];
  expect(devicesOf(devices, tree, portGroups)?.disks).toMatchObject([
    { address: "scsi:2:0", raw: true, bytes: 1536 * 1024, datastore: "a [b]" },
    { address: "sata:1:0", raw: undefined, multiWriter: true, provisioning: "eager" },
    { address: "nvme:0:0", delta: true },
  ]);
});

test("a disk on an unknown controller is not passed over", () => {
  expect(devicesOf([disk(9, "FlatVer2")], tree, portGroups)).toBeUndefined();
});

test("NICs are in the order of their units, whatever backs them", () => {
  const devices = [
    nic("VirtualSriovEthernetCard", 45, "<deviceName>same</deviceName>"),
    nic("VirtualVmxnet3", 10, "<port><portgroupKey>deleted</portgroupKey></port>"),
    nic("VirtualE1000", 7, "<opaqueNetworkId>nsx-1</opaqueNetworkId>"),
  ];
  expect(devicesOf(devices, tree, portGroups)?.nics).toMatchObject([
    { adapterType: "e1000", portGroup: "segment", staticMac: true },
    { adapterType: "vmxnet3", portGroup: undefined },
    { adapterType: "sriov", portGroup: "same" },
  ]);
});

test("no entity that a document declares is expanded", () => {
  expect(parseXml('<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>')).toBeUndefined();
});

test("an element that is taken leaves the tree, and the taker's own error is not blamed on the document", () => {
  const taken: string[] = [];
  const root = parseXml("<a><b>1</b><c/><b>2</b></a>", ({ name, text }) => name === "b" && taken.push(text) > 0);
  expect([taken, root!.children.map(({ name }) => name)]).toEqual([["1", "2"], ["c"]]);
  const refuse = () => {
    throw new Error("no such folder");
  };
  expect(() => parseXml("<a/>", refuse)).toThrow("no such folder");
});
