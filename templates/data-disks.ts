import type { Guest } from "./guest";
import type { HostDisk } from "./host";
import type { GuestDisk } from "./settings";

/** A disk that has a mount point. */
export interface DataDisk extends HostDisk, GuestDisk {
  readonly name: string;
  readonly mount: string;
  /** What it is called if it has to be formatted. A disk that has a label keeps it. */
  readonly label: string;
}

/** Within XFS's 12 characters, and fit to be the name of a pool. */
const LABEL = /^[a-z][a-z0-9_]{0,11}$/;
/** Words of zpool's own, labels that images or cloud-init look for, and the form of our substitute. */
const RESERVED_LABEL =
  /^(mirror|raidz|draid|spare|c\d|scsi\d|swap)|^(log|z?root|rootfs|boot|bootfs|u?efi|efiesp|cidata)$/;

/** The disks that the settings mount, each after the one that it is mounted inside. */
export function dataDisksOf({ disks = [], settings }: Pick<Guest, "disks" | "settings">): DataDisk[] {
  const wanted = settings.disks;
  if (!wanted) return [];
  return disks
    .flatMap(({ name, ...disk }) => {
      const own = name !== undefined && Object.hasOwn(wanted, name) ? wanted[name] : undefined;
      if (name === undefined || own?.mount === undefined) return [];
      const label = LABEL.test(name) && !RESERVED_LABEL.test(name) ? name : substituteLabel(disk);
      return [{ ...own, ...disk, name, mount: own.mount, label }];
    })
    .sort((a, b) => (a.mount < b.mount ? -1 : 1));
}

function substituteLabel({ address }: HostDisk): string {
  return address.replace(":", "").replace(":", "_");
}

/** The controller's number and the unit, of a disk that is on a SCSI controller. */
export function scsiPlace({ address }: HostDisk): { readonly bus: number; readonly unit: number } | undefined {
  const [kind, bus, unit] = address.split(":");
  return kind === "scsi" ? { bus: Number(bus), unit: Number(unit) } : undefined;
}

/** Whether a path is a folder itself, or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}
