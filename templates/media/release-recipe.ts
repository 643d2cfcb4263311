import type { PartitionSize } from "./installer-recipe";

/** A package repository whose contents no longer change. */
export interface FrozenRepository {
  /** Such as `https://pkg.freebsd.org/FreeBSD:14:amd64/release_5`. */
  readonly url: string;
  /**
   * The PEM text of the key that signs it.
   * @default - it is signed by the FreeBSD project
   */
  readonly publicKey?: string;
}

/** An amd64 disk for vSphere, which release(7) builds from source. */
export interface ReleaseRecipe {
  /** All 40 digits of a commit: branches and tags can move. */
  readonly commit: string;
  /**
   * The git URL or absolute path of FreeBSD's source. It is recorded in the image, so leave out any login.
   * @default "https://git.FreeBSD.org/src.git"
   */
  readonly repository?: string;
  /**
   * The disk becomes `<name>.raw`.
   * @default - freebsd, the start of the commit, and the file system
   */
  readonly name?: string;
  /**
   * ZFS needs the source of FreeBSD 14 or newer.
   * @default "zfs"
   */
  readonly filesystem?: "zfs" | "ufs";
  /**
   * Of the root file system, which grows with a clone's disk.
   * @default "8G"
   */
  readonly size?: PartitionSize;
  /**
   * `false` for none.
   * @default "1G"
   */
  readonly swap?: PartitionSize | false;
  /**
   * Path of a kernel configuration file, whose name becomes the kernel's.
   * @default - GENERIC
   */
  readonly kernelConfig?: string;
  /**
   * Paths of patches to the source, which `git apply` takes in this order.
   * @default - none
   */
  readonly patches?: readonly string[];
  /**
   * Variables for src.conf(5), such as `{ WITHOUT_TESTS: "yes" }`.
   * @default - none
   */
  readonly srcConf?: Readonly<Record<string, string>>;
  /**
   * Variables for make.conf(5).
   * @default - none
   */
  readonly makeConf?: Readonly<Record<string, string>>;
  /**
   * Beside cloud-init and open-vm-tools.
   * @default - none
   */
  readonly packages?: readonly string[];
  /**
   * Further services to enable in rc.conf.
   * @default - none
   */
  readonly services?: readonly string[];
  /**
   * A repository whose packages never change.
   * @default - FreeBSD's current packages, which `reproducible` does not accept
   */
  readonly packageRepository?: FrozenRepository;
  /**
   * Fixes times and ids, builds twice, and gives a disk only if both are equal.
   * @default false
   */
  readonly reproducible?: boolean;
  /**
   * Where the FreeBSD host builds. It must be new, empty, or left by an earlier build.
   * @default "/scratch/netbox-vsphere"
   */
  readonly workFolder?: string;
}

/** A recipe with its defaults filled in and its files read. */
export interface ReleaseBuild extends Required<Omit<ReleaseRecipe, "kernelConfig" | "patches" | "packageRepository">> {
  readonly packageRepository?: FrozenRepository;
  /** Name of the user's kernel configuration. */
  readonly kernel?: string;
  /** Digests of the kernel configuration and the patches, by their paths beside the driver, in order. */
  readonly inputs: Readonly<Record<string, string>>;
}

/** Paths in release.sh's chroot. */
export const InChroot = {
  imageConf: "/tmp/vsphere.conf",
  sourceRecord: "/tmp/image-source",
  packageList: "/tmp/vsphere.packages",
  repositories: "/tmp/frozen-repository",
  objects: "/usr/obj/usr/src/amd64.amd64/release",
} as const;
