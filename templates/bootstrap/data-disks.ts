import { dataDisksOf, isWithin, scsiPlace, type DataDisk } from "../data-disks";
import type { Guest } from "../guest";
import { sh, Shell } from "../shell";
import { dataDiskFunctions, ownerFunctions } from "./data-disk-functions";
import { step, type Step } from "./script";

/** Both are safe to repeat on a running guest, and absent where there is nothing to do. */
export interface DataDiskSteps {
  /** Finds each disk, formats it if it is blank, mounts it and grows it. One that fails stops no other. */
  readonly mount?: Step;
  /** Belongs after the packages, which may bring the accounts. */
  readonly owners?: Step;
}

/**
 * `osFunctions` defines:
 * - `list_disks`, which rescans, and prints `controller <id> [<name>]` and `disk <controller id> <unit> <device>`
 * - `boot_disk`, which prints the device that holds the root file system
 * - `list_mounts`, which prints each mount's source and folder
 * - `set_up_disk`, whose arguments are the disk's options
 */
export function dataDiskSteps(guest: Guest, osFunctions: () => Shell): DataDiskSteps {
  const disks = dataDisksOf(guest);
  const [boot] = guest.disks ?? [];
  if (!boot || disks.length === 0) return {};

  const call = (disk: DataDisk): Shell => {
    const { name, mount, label, fileSystem = "", options = [] } = disk;
    const place = scsiPlace(disk);
    const outer = disks.findLast((other) => other !== disk && isWithin(other.mount, mount))?.label ?? "";
    const where = sh`${scsiPlace(boot)?.bus ?? "none"} ${place?.bus ?? "none"} ${place?.unit ?? "none"}`;
    return sh`step disk-${label} data_disk ${name} ${where} ${mount} ${label} ${fileSystem} ${outer} ${options}`;
  };
  const owners = disks.flatMap(({ mount, owner }) => (owner ? [sh`own_disk ${mount} ${owner.split(":")}`] : []));
  return {
    mount: { functions: Shell.join([dataDiskFunctions, osFunctions()]), call: Shell.join(disks.map(call)) },
    owners: owners.length > 0 ? step("disk_owners", Shell.join(owners), ownerFunctions) : undefined,
  };
}
