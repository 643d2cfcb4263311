/** An account. */
export interface GuestUser {
  /** The login name: at most 32 letters, digits, `_`, `.` and `-`. */
  readonly name: string;
  /**
   * Lines of `authorized_keys`, as in a `.pub` file.
   * @default - none
   */
  readonly sshKeys?: readonly string[];
  /**
   * From `openssl passwd -6`. Whoever can read guestinfo or the state can try to crack it.
   * @default - no password works
   */
  readonly passwordHash?: string;
  /**
   * Whether the user may become root: without a password, only with their own, or not at all.
   * @default true
   */
  readonly sudo?: boolean | "password";
  /**
   * Further groups, which are created where missing.
   * @default - none
   */
  readonly groups?: readonly string[];
  /**
   * A path, or a name such as `zsh`, which suits every OS. It is set after `packages`, and only if it exists.
   * @default - /bin/sh on FreeBSD, /bin/bash on Linux
   */
  readonly shell?: string;
}

/** A text file, written before packages are installed. */
export interface GuestFile {
  /** Absolute. Missing folders are created. */
  readonly path: string;
  /** Written as it is. Whoever can read guestinfo or the state can read it. */
  readonly content: string;
  /**
   * Its permissions, in octal.
   * @default "0644"
   */
  readonly mode?: string;
  /**
   * `user` or `user:group`.
   * @default - root
   */
  readonly owner?: string;
}

/** A program of your own, which runs as a step of the bootstrap. */
export interface GuestScript {
  /** Letters, digits, `.`, `_` and `-`. The log and the status file show it. */
  readonly name: string;
  /** Starts with a `#!` line. */
  readonly content: string;
}

/** How a data disk is used. It is formatted only if it is blank; a file system that it has is mounted as it is. */
export interface GuestDisk {
  /**
   * An absolute path, such as `/srv/data`. The folder must be empty or missing.
   * @default - the disk's custom field `guest_mount`; with neither, the disk is left alone
   */
  readonly mount?: string;
  /**
   * `zfs` or `ufs` on FreeBSD, `ext4` or `xfs` on Linux.
   * @default - the one that the disk has, else zfs on FreeBSD and ext4 on Linux
   */
  readonly fileSystem?: "zfs" | "ufs" | "ext4" | "xfs";
  /**
   * `user` or `user:group`, for the top folder alone. It is set after `packages`.
   * @default - left as it is, which on a new disk is root
   */
  readonly owner?: string;
  /**
   * Mount options such as `noatime`, or for ZFS properties such as `recordsize=16K`.
   * @default - none
   */
  readonly options?: readonly string[];
}

/** A route that many VMs share, each with its own next hop. A route from NetBox to the same place outranks it. */
export interface SiteRoute {
  /** Destination prefix, such as `10.1.0.0/16`. */
  readonly to: string;
  /**
   * An address, or the `first-host` or `last-host` of the interface's subnet.
   * @default "first-host"
   */
  readonly via?: string;
  /**
   * The interface's name in NetBox.
   * @default - the first that can reach `via`, starting with the one that has the default gateway
   */
  readonly interface?: string;
  /**
   * Leaves the route out on a VM that has no interface for it, which is otherwise an error.
   * @default false
   */
  readonly optional?: boolean;
}

/** The SSH server's policy. It outranks the template's own configuration. */
export interface SshdSettings {
  /**
   * The TCP port that sshd listens on.
   * @default 22
   */
  readonly port?: number;
  /**
   * Interface names from NetBox, or static addresses of the VM, to use as `ListenAddress`.
   * @default - every address
   */
  readonly listenOn?: readonly string[];
  /**
   * Limits sshd to IPv4 (`inet`) or to IPv6 (`inet6`).
   * @default "any"
   */
  readonly addressFamily?: "any" | "inet" | "inet6";
  /**
   * Lets users who have a `passwordHash` log in with their password.
   * @default false
   */
  readonly passwordAuthentication?: boolean;
  /**
   * Lets root log in with a key, never with a password.
   * @default false
   */
  readonly permitRootLogin?: boolean;
  /**
   * Allows port, socket and agent forwarding.
   * @default false
   */
  readonly forwarding?: boolean;
  /**
   * The only users who may log in, as in sshd's `AllowUsers`.
   * @default - every user
   */
  readonly allowUsers?: readonly string[];
  /**
   * The only groups whose members may log in, as in sshd's `AllowGroups`.
   * @default - every group
   */
  readonly allowGroups?: readonly string[];
  /**
   * Other keywords of sshd_config(5), such as `{ MaxAuthTries: 3 }`.
   * @default - none
   */
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

/** How a guest is set up on its first boot. A later layer of settings replaces a value, except where noted. */
export interface GuestSettings {
  /**
   * Merged by name, field by field. At least one must be able to log in and become root.
   * @default - none
   */
  readonly users?: readonly GuestUser[];
  /**
   * Short or fully qualified.
   * @default - the VM's name in lower case, with a hyphen for whatever a host name cannot hold
   */
  readonly hostname?: string;
  /**
   * Completes a host name that has no dot.
   * @default - none
   */
  readonly domain?: string;
  /**
   * The console's layout, such as `se`.
   * @default - the template's
   */
  readonly keyboard?: string;
  /**
   * Such as `en_US.UTF-8`.
   * @default - the template's
   */
  readonly locale?: string;
  /**
   * Such as `Europe/Stockholm`.
   * @default - the template's
   */
  readonly timezone?: string;
  /**
   * Time servers, by host name or address.
   * @default - the template's
   */
  readonly ntpServers?: readonly string[];
  /**
   * The addresses of the DNS servers to ask, in order.
   * @default - those from DHCP, if any
   */
  readonly nameservers?: readonly string[];
  /**
   * Domains in which short names are looked up. On Linux they need `nameservers` too.
   * @default - those from DHCP, if any
   */
  readonly searchDomains?: readonly string[];
  /**
   * Merged by destination.
   * @default - none
   */
  readonly routes?: readonly SiteRoute[];
  /**
   * Data disks, by their names in NetBox. A VM that has no disk of a name ignores it. Merged by name, field by field.
   * @default - data disks are left alone
   */
  readonly disks?: Readonly<Record<string, GuestDisk>>;
  /**
   * Layers add up.
   * @default - none
   */
  readonly packages?: readonly string[];
  /**
   * Upgrades the installed packages, as the last step.
   * @default false
   */
  readonly upgradePackages?: boolean;
  /**
   * An HTTP proxy that the package manager keeps using, such as `http://proxy.example.org:3128`.
   * @default - none
   */
  readonly packageProxy?: string;
  /**
   * Merged by path.
   * @default - none
   */
  readonly files?: readonly GuestFile[];
  /**
   * Run by `sh -e` as root, once each, after packages are installed. Layers add up.
   * @default - none
   */
  readonly commands?: readonly string[];
  /**
   * Run as root, once each, after `commands`. Merged by name.
   * @default - none
   */
  readonly scripts?: readonly GuestScript[];
  /**
   * More cloud-config. Mappings are merged and lists add up, across layers and with what the library writes.
   * @default - none
   */
  readonly cloudConfig?: Readonly<Record<string, unknown>>;
  /**
   * Merged field by field.
   * @default - keys only, no root login, no forwarding
   */
  readonly sshd?: SshdSettings;
  /**
   * Takes away root's password. Its shell stays, so `sudo -i` and its crontab work.
   * @default true
   */
  readonly lockRoot?: boolean;
  /**
   * For the root pool of a FreeBSD guest on ZFS, and for new pools on data disks: `lz4`, `zstd`, `off` and so on.
   * @default "lz4"
   */
  readonly zfsCompression?: string;
  /**
   * Reboots at the end of the first boot, if every step succeeded.
   * @default false
   */
  readonly reboot?: boolean;
  /**
   * Settings for which this layer discards the earlier layers' values, such as `["users"]`.
   * @default - none
   */
  readonly replace?: readonly Exclude<keyof GuestSettings, "replace">[];
}
