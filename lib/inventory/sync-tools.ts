import { hardDiskNumber } from "../device-labels";
import type { InterfaceRecord, VmRecord } from "./records";

// What netbox-sync and NetBox Labs' vCenter integration leave in the records that they write.

/** netbox-sync records a guest's bridges and tunnels under this name. */
export function isDummyInterface({ name }: InterfaceRecord): boolean {
  return /^vNIC Dummy-/i.test(name);
}

/** vSphere makes and deletes its cluster agents by itself. They have no NIC. */
export function isClusterAgent({ name, interfaces }: VmRecord): boolean {
  return isAgentName(name) && interfaces.length === 0;
}

export function isAgentName(name: string): boolean {
  return /^vCLS($|[- ])/.test(name);
}

export function isWrittenByNetboxSync({ tags, interfaces }: VmRecord): boolean {
  return (
    tags.some(({ slug, name }) => (slug ?? name)?.toLowerCase() === "netbox-synced") ||
    interfaces.some(({ name }) => /^vNIC \d+ \(/.test(name))
  );
}

/** The disks that are called `Hard disk N` change places until their numbers ascend. The others keep theirs. */
export function inHardDiskOrder<Disk extends { readonly name?: string }>(disks: readonly Disk[]): Disk[] {
  const numberOf = ({ name }: Disk): number => hardDiskNumber(name) ?? 0;
  const numbered = disks.filter(numberOf).sort((a, b) => numberOf(a) - numberOf(b));
  return disks.map((disk) => (numberOf(disk) ? (numbered.shift() ?? disk) : disk));
}
