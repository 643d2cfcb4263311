/** A size with its unit, such as `512M` or `2G`. */
export type PartitionSize = `${number}${"M" | "G" | "T"}`;

/** Root on ZFS. It boots by BIOS and by UEFI. */
export interface ZfsLayout {
  /** Tells this layout from a {@link UfsLayout}. */
  readonly filesystem: "zfs";
  /**
   * Device names, such as `da0`.
   * @default - the machine's only disk
   */
  readonly disks?: readonly string[];
  /**
   * How the pool spreads its data over `disks`. A stripe has no redundancy.
   * @default "stripe"
   */
  readonly vdev?: "stripe" | "mirror" | "raid10" | "raidz1" | "raidz2" | "raidz3";
  /**
   * The name of the root pool.
   * @default "zroot"
   */
  readonly pool?: string;
  /**
   * Swap on each disk; `false` for none.
   * @default "2G"
   */
  readonly swap?: PartitionSize | false;
  /**
   * Datasets beside the boot environment, by mount point, each with its ZFS properties. `/tmp`, `/var/tmp` and missing
   * parents are added.
   * @default - bsdinstall's own
   */
  readonly datasets?: Readonly<Record<string, Readonly<Record<string, string | number>>>>;
}

/** One partition of a {@link UfsLayout}. */
export interface UfsPartition {
  /** A mount point, or `swap`. */
  readonly mount: string;
  /**
   * A whole number and M, G or T, such as `2G`.
   * @default - the rest of the disk, which only the last partition can take
   */
  readonly size?: PartitionSize;
}

/** GPT partitions with UFS. They boot by the firmware, BIOS or UEFI, that ran the installer. */
export interface UfsLayout {
  /** Tells this layout from a {@link ZfsLayout}. */
  readonly filesystem: "ufs";
  /**
   * A device name, such as `da0`.
   * @default - the machine's only disk
   */
  readonly disk?: string;
  /**
   * In their order on the disk, without boot partitions. Root grows with a clone's disk only if it is last.
   * @default - 2G of swap, then root
   */
  readonly partitions?: readonly UfsPartition[];
}

/** An unattended installation by bsdinstall(8). */
export interface InstallerRecipe {
  /**
   * The disks to install on, and their file systems.
   * @default - ZFS on the machine's only disk
   */
  readonly layout?: ZfsLayout | UfsLayout;
  /**
   * Installs on disks that are not blank, and so erases them without a question.
   * @default false
   */
  readonly eraseDisks?: boolean;
  /**
   * Distribution sets beside `base` and `kernel`, such as `lib32` or `src`.
   * @default - none
   */
  readonly distributions?: readonly string[];
  /**
   * URL of the folder from which the installer fetches sets that the ISO lacks.
   * @default - every set must be on the ISO
   */
  readonly distributionSite?: string;
  /**
   * The installed system's host name, until cloud-init gives a clone its own.
   * @default "freebsd"
   */
  readonly hostname?: string;
  /**
   * Public keys that may log in as root. On a VM of a fleet, only if its `sshd.permitRootLogin` is set.
   * @default - none
   */
  readonly sshKeys?: readonly string[];
  /**
   * As `openssl passwd -6` prints it.
   * @default - root's password is locked
   */
  readonly rootPasswordHash?: string;
  /**
   * Packages to install, such as `sudo`. They need a network during the installation.
   * @default - none
   */
  readonly packages?: readonly string[];
  /**
   * A script that runs last, as root, in the new system. Without a `#!` line it runs under `sh -e`.
   * @default - none
   */
  readonly postInstall?: string;
}
