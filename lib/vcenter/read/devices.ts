import { shownName } from "../../vsphere-name";
import type { XmlElement } from "../client/xml";
import type { DiscoveredController, DiscoveredDisk, DiscoveredNic, DiscoveredVm } from "../discovery";
import type { PortGroups } from "./port-groups";
import { sortedBy } from "./sorted";
import { nameOf, type Tree } from "./tree";

type Devices = Pick<DiscoveredVm, "controllers" | "disks" | "nics" | "cdroms" | "tpm">;

const BUSES = ["scsi", "sata", "ide", "nvme"];
const CONTROLLERS: Readonly<Record<string, { readonly bus: string; readonly type?: string }>> = {
  ParaVirtualSCSIController: { bus: "scsi", type: "pvscsi" },
  VirtualLsiLogicController: { bus: "scsi", type: "lsilogic" },
  VirtualLsiLogicSASController: { bus: "scsi", type: "lsilogic-sas" },
  VirtualBusLogicController: { bus: "scsi", type: "buslogic" },
  VirtualSCSIController: { bus: "scsi" },
  VirtualAHCIController: { bus: "sata" },
  VirtualSATAController: { bus: "sata" },
  VirtualIDEController: { bus: "ide" },
  VirtualNVMEController: { bus: "nvme" },
};
const NIC_TYPE = /^Virtual(E1000|Vmxnet|PCNet32|(Sriov)?EthernetCard$)/;

/** What a VM's `config.hardware.device` holds, or nothing where a disk is on no controller that is known. */
export function devicesOf(devices: readonly XmlElement[], tree: Tree, portGroups: PortGroups): Devices | undefined {
  const controllers = new Map(
    sortedBy(
      devices.filter(({ type }) => Object.hasOwn(CONTROLLERS, type)),
      ({ type }) => BUSES.indexOf(CONTROLLERS[type]?.bus ?? ""),
      (controller) => Number(controller.textAt("busNumber") ?? 0),
    ).map((controller) => [controller.textAt("key"), controllerOf(controller)]),
  );
  const keys = [...controllers.keys()];
  const place = (device: XmlElement): number => keys.indexOf(device.textAt("controllerKey"));
  const ofType = (wanted: string): XmlElement[] => devices.filter(({ type }) => type === wanted);
  const disks = sortedBy(ofType("VirtualDisk"), place, unitOf);
  if (disks.some((disk) => place(disk) < 0)) return undefined;
  return {
    controllers: [...controllers.values()].filter(({ address }) => !address.startsWith("ide")),
    disks: disks.map((disk) => diskOf(disk, controllers.get(disk.textAt("controllerKey")), tree)),
    nics: sortedBy(
      devices.filter(({ type }) => NIC_TYPE.test(type)),
      unitOf,
    ).map((nic) => nicOf(nic, portGroups)),
    cdroms: ofType("VirtualCdrom").map(cdromOf),
    tpm: ofType("VirtualTPM").length > 0,
  };
}

/** The datastore in `[name] folder/file`. */
export function datastoreIn(path: string | undefined): string {
  return shownName(/^\[(.*?)\](?: |$)/.exec(path ?? "")?.[1] ?? "");
}

function unitOf(device: XmlElement): number {
  return Number(device.textAt("unitNumber") ?? 0);
}

function controllerOf(controller: XmlElement): DiscoveredController {
  const { bus, type } = CONTROLLERS[controller.type] ?? {};
  return { address: `${bus}:${controller.textAt("busNumber") ?? 0}`, type, sharing: controller.textAt("sharedBus") };
}

function diskOf(disk: XmlElement, controller: DiscoveredController | undefined, tree: Tree): DiscoveredDisk {
  const backing = disk.at("backing");
  const is = (flag: string): boolean => backing?.textAt(flag) === "true";
  const datastore = tree.get(backing?.textAt("datastore"));
  const isDelta = backing?.at("parent") !== undefined;
  return {
    label: disk.textAt("deviceInfo.label") ?? "",
    address: `${controller?.address}:${unitOf(disk)}`,
    bytes: Number(disk.textAt("capacityInBytes") ?? 0) || Number(disk.textAt("capacityInKB") ?? 0) * 1024,
    datastore: datastoreIn(backing?.textAt("fileName")) || (datastore ? nameOf(datastore) : ""),
    provisioning: is("thinProvisioned") ? "thin" : is("eagerlyScrub") ? "eager" : "lazy",
    raw: backing?.type !== "VirtualDiskFlatVer2BackingInfo" || undefined,
    delta: isDelta || undefined,
    multiWriter: backing?.textAt("sharing") === "sharingMultiWriter" || undefined,
  };
}

function nicOf(nic: XmlElement, portGroups: PortGroups): DiscoveredNic {
  const portGroup = portGroups.behind(nic.at("backing"));
  return {
    label: nic.textAt("deviceInfo.label") ?? "",
    mac: nic.textAt("macAddress")?.toLowerCase() ?? "",
    staticMac: nic.textAt("addressType")?.toLowerCase() === "manual",
    adapterType: nic.type.replace(/^Virtual|(?<=Sriov)EthernetCard$/g, "").toLowerCase(),
    portGroup: portGroup?.name,
    portGroupId: portGroup?.id,
    switch: portGroup?.switch,
  };
}

function cdromOf(cdrom: XmlElement): DiscoveredVm["cdroms"][number] {
  const type = cdrom.at("backing")?.type ?? "";
  return type.includes("Iso") ? "iso" : type.includes("Remote") ? "client" : "host";
}
