import { dataDisksOf, isWithin, scsiPlace, type DataDisk } from "../../templates/data-disks";
import type { Guest } from "../../templates/guest";
import { HOME_FOLDERS } from "./settings/disk-schema";

/** What is wrong with a guest's data disks on any OS. */
export function diskProblems(guest: Guest): string[] {
  const disks = dataDisksOf(guest);
  const { users = [], files = [] } = guest.settings;
  return about(disks, (disk) => {
    const { name, mount, address } = disk;
    const earlier = disks.slice(0, disks.indexOf(disk));
    const rival = earlier.find((other) => other.mount === mount);
    const user = users.find((each) => HOME_FOLDERS.some((home) => mount === `${home}/${each.name}`));
    const file = files.find(({ path }) => isWithin(mount, path));
    return [
      address === guest.disks?.[0]?.address &&
        "is the boot disk, which cannot be given a mount point. Remove the setting, or rename the disk.",
      !scsiPlace(disk) && `is at ${address}, and only SCSI disks can be found in the guest. Mount it by hand.`,
      earlier.some((other) => other.name === name) && "shares its name with another disk. Rename one of them.",
      rival?.name !== name && rival && `has the mount point of disk ${JSON.stringify(rival.name)}. Give each its own.`,
      user && `would hide the SSH keys in the home of ${user.name}. Mount it on a folder other than ${mount}.`,
      file && `would hide ${file.path}, which \`files\` writes before disks are mounted. Write it with \`commands\`.`,
    ];
  });
}

export function linuxDiskProblems(guest: Guest): string[] {
  return about(dataDisksOf(guest), ({ fileSystem }) => [
    (fileSystem === "zfs" || fileSystem === "ufs") &&
      `has the fileSystem ${fileSystem}, which is for FreeBSD. Give ext4 or xfs, under byOs.linux if the fleet has both.`,
  ]);
}

export function freebsdDiskProblems(guest: Guest): string[] {
  const disks = dataDisksOf(guest);
  if (disks.length === 0) return [];
  const [bootBus, ...buses] = (guest.disks ?? []).map((disk) => scsiPlace(disk)?.bus);
  const otherBuses = new Set(buses.filter((bus) => bus !== undefined && bus !== bootBus));
  return about(disks, (disk) => {
    const { fileSystem = "zfs", options = [] } = disk;
    const bare = options.find((option) => !option.includes("="));
    return [
      (fileSystem === "ext4" || fileSystem === "xfs") &&
        `has the fileSystem ${fileSystem}, which is for Linux. Give zfs or ufs, under byOs.freebsd if the fleet has both.`,
      fileSystem === "zfs" && bare && `has the option ${bare}, but ZFS takes properties. Give one such as atime=off.`,
      otherBuses.size > 1 &&
        otherBuses.has(scsiPlace(disk)?.bus) &&
        "is on one of several further SCSI controllers, which FreeBSD cannot tell apart. Mount it by hand.",
    ];
  });
}

function about(disks: readonly DataDisk[], check: (disk: DataDisk) => (string | false | undefined)[]): string[] {
  return disks.flatMap((disk) =>
    check(disk).flatMap((message) => (message ? [`disk ${JSON.stringify(disk.name)} ${message}`] : [])),
  );
}
