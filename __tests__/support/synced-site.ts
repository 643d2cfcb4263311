import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { NewVm } from "../../rig/vcenter-types";

export const syncedFile = (name: string) => join(__dirname, "../fixtures/synced-sites", name);
export const readSynced = (name: string) => JSON.parse(readFileSync(syncedFile(name), "utf8"));

export const SITE_PORT_GROUPS = [
  { name: "VLAN 100", vlan: 100 },
  { name: "DPG-Servers-200", vlan: 200 },
];

function running(name: string, mac: number, memoryMib: number, sizes: number[], more: any = {}): NewVm {
  const { network = "VLAN 100", ...rest } = more;
  return {
    name,
    guestId: "ubuntu64Guest",
    cpus: 2,
    memoryMib,
    disks: sizes.map((sizeGib, index) => ({ sizeGib, unit: index < 6 ? index : index + 1 })),
    nics: [{ network, mac: `00:50:56:9a:10:0${mac}` }],
    ...rest,
  };
}

const WINDOWS = { guestId: "windows2019srvNext_64Guest" };

/** The vCenter that netbox-sync read into netbox-sync-site.json. */
export const SITE_VMS: readonly NewVm[] = [
  running("web01", 1, 4096, [40]),
  running("web02", 2, 4096, [40], { folder: "Linux" }),
  running("app01", 3, 8192, [40, 100], { network: "DPG-Servers-200" }),
  running("docker01", 4, 12288, [60], { datastore: "fast-datastore" }),
  running("dc01", 5, 8192, [128], { ...WINDOWS, firmware: "efi", scsiType: "lsilogic-sas" }),
  running("sql01", 6, 16384, [90, 20, 30, 40, 50, 60, 80, 90, 100, 110, 120], WINDOWS),
  running("legacy01", 7, 3000, [16], { network: "VM Network" }),
  running("old01", 8, 2048, [20], { poweredOff: true }),
  running("edge01", 9, 2048, [20], { cluster: "esx-01.example.org", network: "VM Network" }),
  running("vCLS-4c4c4544", 0, 128, [2], { nics: [] }),
];
