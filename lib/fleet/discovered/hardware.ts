import { DISCOVER_AGAIN } from "../../inventory/running/match";
import type { Hardware } from "../../inventory/vm-spec";
import type { DiscoveredVm } from "../../vcenter/discovery";
import { splitAddress, unitNumberOf } from "../disk-address";

/** What the provider cannot even read or plan, so that holding the VM would not help. */
export function importProblems({ disks, controllers, vApp, cdroms }: DiscoveredVm, hardware: Hardware): string[] {
  const leaveOut = "or leave the VM out with `select`";
  const has = (type: string, bus: number): boolean =>
    type === "ide" ||
    (controllers.some(({ address }) => address === `${type}:${bus}`) && (bus === 0 || has(type, bus - 1)));
  const problems = disks.flatMap(({ label, address, raw }) => {
    const { type, bus } = splitAddress(address);
    if (raw) return `${label} is no plain virtual disk, which the provider cannot import. Convert it, ${leaveOut}.`;
    if (address === "ide:0:0") return `${label} is at IDE(0:0), which the provider refuses. Move it, ${leaveOut}.`;
    if (has(type, bus)) return [];
    return `${label} is on ${type} controller ${bus}, and the provider sees none after a gap. Add those before it, ${leaveOut}.`;
  });
  const isFirst = (address: string): boolean => unitNumberOf(address) === (address.startsWith("ide") ? 1 : 0);
  if (problems.length === 0 && !disks.some(({ address }) => isFirst(address))) {
    problems.push(
      `it has no disk at the first unit of a controller, and the provider needs one. Move one there, ${leaveOut}.`,
    );
  }
  if (vApp?.transports.join() === "iso" && !cdroms.includes("client") && !hardware.clientCdrom) {
    problems.push(
      "it gets its vApp properties on an ISO, and the provider then needs a CD-ROM that is set to the client device. " +
        `Give it one in vCenter and ${DISCOVER_AGAIN}, or set vmware_client_cdrom.`,
    );
  }
  return problems;
}

/** Why any update of this VM by the provider could fail, shut it down or power it on. */
export function whyNotUpdated(machine: DiscoveredVm): string | undefined {
  const obstacle = obstacleOf(machine);
  return obstacle && `${obstacle} Make its changes in vCenter. Once the cause is gone, ${DISCOVER_AGAIN}.`;
}

function obstacleOf({ controllers, disks, power, managedBy }: DiscoveredVm): string | undefined {
  const scsi = controllers.filter(({ address }) => address.startsWith("scsi"));
  const types = [...new Set(scsi.map(({ type }) => type))];
  if (types.length > 1)
    return `its SCSI controllers are ${types.join(" and ")}, and the provider can update only VMs with one kind.`;
  if (types.includes("buslogic")) return "it has a BusLogic controller, which the provider does not know.";
  if (
    scsi.some(({ sharing = "noSharing" }) => sharing !== "noSharing") ||
    disks.some(({ multiWriter }) => multiWriter)
  ) {
    return "it shares disks with other VMs, which an update would not allow for.";
  }
  // Its refresh looks at as many SATA and IDE controllers as there are SCSI ones.
  const unseen = disks.find(({ address }) => /^(sata|ide)/.test(address) && splitAddress(address).bus >= scsi.length);
  if (unseen) return `the provider loses sight of ${unseen.label}, for want of a SCSI controller of the same number.`;
  if (new Set(disks.map(({ address }) => unitNumberOf(address))).size < disks.length) {
    return "two of its disks have the same unit on unlike controllers, and the provider could mix up their settings.";
  }
  if (managedBy) return `the vCenter extension ${managedBy} manages it.`;
  if (power !== "on") return `it is ${power} in vCenter, and an update would power it on.`;
  return undefined;
}
