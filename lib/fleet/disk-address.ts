import { DISKS_PER_SCSI_CONTROLLER, SCSI_CONTROLLER_UNIT } from "./disk-slots";

/** How many disks the provider counts on each kind of controller. */
const UNITS = { scsi: DISKS_PER_SCSI_CONTROLLER, sata: 30, ide: 2, nvme: 64 } as const;
/** The last unit that every version of vSphere has. */
const LAST_UNIT = { scsi: 15, sata: 29, ide: 1, nvme: 14 } as const;

export type ControllerType = keyof typeof UNITS;

/** The parts of an address such as `scsi:0:1`. */
export function splitAddress(address: string): { type: ControllerType; bus: number; unit: number } {
  const [type, bus, unit] = address.split(":");
  return { type: type as ControllerType, bus: Number(bus), unit: Number(unit) };
}

/** The provider's `unit_number`, which runs on through all controllers of one kind. */
export function unitNumberOf(address: string): number {
  const { type, bus, unit } = splitAddress(address);
  return bus * UNITS[type] + unit - (type === "scsi" && unit > SCSI_CONTROLLER_UNIT ? 1 : 0);
}

/** The following one on the same controller. */
export function nextAddress(address: string): string | undefined {
  const { type, bus, unit } = splitAddress(address);
  const next = type === "scsi" && unit + 1 === SCSI_CONTROLLER_UNIT ? unit + 2 : unit + 1;
  return next > LAST_UNIT[type] ? undefined : `${type}:${bus}:${next}`;
}
