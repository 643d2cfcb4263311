import { isReservedByVsphere } from "../mac";
import type { VmRecord } from "../records";

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const SYNC_TAG = /^netbox-synced\b/i;
const SYNCED_INTERFACE = /^(vNIC|Network adapter) \d+\b/;
const VCENTER_DISK = /^Hard disk \d+$/i;

/** What in a record can only have come from a machine that exists. It quotes nothing that anyone can type freely. */
export function runningSign({ interfaces, disks, tags, customFields, raw }: VmRecord): string | undefined {
  const isUuid = (value: unknown): boolean => typeof value === "string" && UUID.test(value.trim());
  const mac = interfaces.flatMap(({ macs }) => macs).find(isReservedByVsphere);
  if (mac) return `the MAC ${mac}, which only vSphere gives out`;
  if (isUuid(raw.serial)) return "a UUID as its serial number";
  if (Object.values(customFields).some(isUuid)) return "a UUID in a custom field";
  if (tags.some(({ name, slug }) => SYNC_TAG.test(slug ?? name ?? ""))) return "the tag of a sync tool";
  if (interfaces.some(({ name }) => SYNCED_INTERFACE.test(name))) return "an interface that a sync tool named";
  if (disks.some(({ name = "" }) => VCENTER_DISK.test(name))) return "a disk that is named as vCenter names them";
  return undefined;
}
