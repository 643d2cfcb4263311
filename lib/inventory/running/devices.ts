import { adapterNumber, hardDiskNumber } from "../../device-labels";
import { toText } from "../../input/values";
import type { DiscoveredDisk, DiscoveredNic } from "../../vcenter/discovery";
import { isReservedByVsphere } from "../mac";
import type { InterfaceRecord } from "../records";
import { possibleMacs } from "./machine-index";

/** Pairs disks by label, and then in order. Never by size: two resizes at once would grow the wrong one. */
export function pairDisks<Disk extends { readonly name?: string }>(
  disks: readonly Disk[],
  running: readonly DiscoveredDisk[],
): ReadonlyMap<Disk, DiscoveredDisk> {
  const isEnglish = running.some(({ label }) => hardDiskNumber(label));
  return pairUp(disks, running, [
    ({ name }, { label }) => name?.toLowerCase() === label.toLowerCase(),
    ({ name }) => !(isEnglish && hardDiskNumber(name)),
  ]);
}

/** Pairs interfaces by MAC, then by the adapter's number, and then in order. */
export function pairNics(
  interfaces: readonly InterfaceRecord[],
  running: readonly DiscoveredNic[],
): ReadonlyMap<InterfaceRecord, DiscoveredNic> {
  const numberOf = ({ name, raw }: InterfaceRecord): number | undefined =>
    adapterNumber(name) ?? adapterNumber(toText(raw.description));
  return pairUp(interfaces, running, [
    (record, { mac }) => possibleMacs(record).includes(mac),
    (record, { label }) => numberOf(record) === Number(/\d+$/.exec(label)?.[0]),
    (record) => numberOf(record) === undefined && !hasGuestMac(record),
  ]);
}

/** Whether its MAC is of a kind that vSphere never hands out, as a bridge's or a tunnel's is. */
export function hasGuestMac({ macs }: InterfaceRecord): boolean {
  return macs.length > 0 && !macs.some((mac) => mac.startsWith("00:50:56:") || isReservedByVsphere(mac));
}

function pairUp<Part, Device>(
  parts: readonly Part[],
  devices: readonly Device[],
  tests: readonly ((part: Part, device: Device) => boolean)[],
): Map<Part, Device> {
  const pairs = new Map<Part, Device>();
  const free = new Set(devices);
  for (const isPair of tests) {
    for (const part of parts.filter((one) => !pairs.has(one))) {
      const device = [...free].find((one) => isPair(part, one));
      if (device === undefined) continue;
      pairs.set(part, device);
      free.delete(device);
    }
  }
  return pairs;
}
