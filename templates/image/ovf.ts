export interface OvfSystem {
  readonly name: string;
  /** The OS as CIM numbers it. */
  readonly cimOsId: number;
  readonly guestId: string;
  readonly firmware: "bios" | "efi";
  readonly hardwareVersion: number;
  readonly diskGiB: number;
  readonly diskFile: { readonly name: string; readonly bytes: number };
}

const CIM = "http://schemas.dmtf.org/wbem/wscim/1/cim-schema/2";
const ENVELOPE = "http://schemas.dmtf.org/ovf/envelope/1";
const STREAM_OPTIMIZED = "http://www.vmware.com/interfaces/specifications/vmdk.html#streamOptimized";
const ResourceType = { cpu: 3, memory: 4, scsi: 6, nic: 10, disk: 17 } as const;

/** An OVF descriptor. It has no product section and no transport: vApp options would hide guestinfo from cloud-init. */
export async function ovfDescriptor(system: OvfSystem): Promise<string> {
  // Slow to load, and synthesis never needs it.
  const { create } = await import("xmlbuilder2");
  const { name, cimOsId, guestId, diskGiB, diskFile } = system;
  const envelope = {
    "@xmlns": ENVELOPE,
    "@xmlns:ovf": ENVELOPE,
    "@xmlns:rasd": `${CIM}/CIM_ResourceAllocationSettingData`,
    "@xmlns:vssd": `${CIM}/CIM_VirtualSystemSettingData`,
    "@xmlns:vmw": "http://www.vmware.com/schema/ovf",
    References: { File: { "@ovf:href": diskFile.name, "@ovf:id": "file1", "@ovf:size": diskFile.bytes } },
    DiskSection: {
      Info: "Virtual disks",
      Disk: {
        "@ovf:capacity": diskGiB,
        "@ovf:capacityAllocationUnits": "byte * 2^30",
        "@ovf:diskId": "disk1",
        "@ovf:fileRef": "file1",
        "@ovf:format": STREAM_OPTIMIZED,
      },
    },
    NetworkSection: {
      Info: "Networks",
      Network: { "@ovf:name": "VM Network", Description: "Each clone chooses its own" },
    },
    VirtualSystem: {
      "@ovf:id": name,
      Info: "A sealed template that cloud-init sets up from guestinfo",
      Name: name,
      OperatingSystemSection: { "@ovf:id": cimOsId, "@vmw:osType": guestId, Info: "Guest operating system" },
      VirtualHardwareSection: hardwareSection(system),
    },
  };
  return `${create({ version: "1.0", encoding: "UTF-8" }, { Envelope: envelope }).end({ prettyPrint: true })}\n`;
}

function hardwareSection({ name, firmware, hardwareVersion }: OvfSystem): object {
  return {
    Info: "Virtual hardware",
    System: settings("vssd", {
      ElementName: "Virtual Hardware Family",
      InstanceID: 0,
      VirtualSystemIdentifier: name,
      VirtualSystemType: `vmx-${hardwareVersion}`,
    }),
    Item: [
      item(1, "cpu", "1 virtual CPU", { AllocationUnits: "hertz * 10^6", VirtualQuantity: 1 }),
      item(2, "memory", "1024 MiB of memory", { AllocationUnits: "byte * 2^20", VirtualQuantity: 1024 }),
      item(3, "scsi", "SCSI controller 0", { Address: 0, ResourceSubType: "VirtualSCSI" }),
      item(4, "disk", "Hard disk 1", { AddressOnParent: 0, HostResource: "ovf:/disk/disk1", Parent: 3 }),
      item(5, "nic", "Network adapter 1", {
        AutomaticAllocation: "true",
        Connection: "VM Network",
        ResourceSubType: "VmxNet3",
      }),
    ],
    "vmw:Config": { "@ovf:required": "false", "@vmw:key": "firmware", "@vmw:value": firmware },
  };
}

type Settings = Readonly<Record<string, string | number>>;

function item(id: number, type: keyof typeof ResourceType, name: string, rest: Settings): Settings {
  return settings("rasd", { InstanceID: id, ResourceType: ResourceType[type], ElementName: name, ...rest });
}

/** The schema wants these in alphabetical order. */
function settings(prefix: string, values: Settings): Settings {
  const entries = Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, value]) => [`${prefix}:${key}`, value]));
}
