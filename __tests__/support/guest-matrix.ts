import type { GuestSettings, HostInterface } from "../../lib/guest";
import { ADMIN, ELABORATE_INTERFACES, ELABORATE_SETTINGS, FRONT, PASSWORD_HASH, renderGuest } from "./guests";
import { SSH_KEY } from "./ssh-key";

/** Between them, these take every branch of the templates. */
export const VARIANTS: Record<string, { settings: GuestSettings; interfaces: HostInterface[] }> = {
  plain: { settings: {}, interfaces: [FRONT] },
  elaborate: { settings: ELABORATE_SETTINGS, interfaces: ELABORATE_INTERFACES },
  lenient: {
    settings: {
      users: [ADMIN, { name: "root", sshKeys: [SSH_KEY], passwordHash: PASSWORD_HASH }],
      lockRoot: false,
      hostname: `${"a".repeat(60)}.example.org`,
      nameservers: ["192.0.2.53"],
      zfsCompression: "zstd",
      sshd: {
        passwordAuthentication: true,
        permitRootLogin: true,
        forwarding: true,
        addressFamily: "inet",
        allowGroups: ["admin", "root"],
      },
    },
    interfaces: [{ name: "Network adapter 1", mac: FRONT.mac, dhcp4: true, addresses: ["192.0.2.41/24"] }],
  },
};

const DATA_DISKS = { data: { mount: "/srv/data", owner: "ops" } };
const disks = ["boot", "data"].map((name, unit) => ({ name, address: `scsi:0:${unit}`, sizeGiB: 10 }));

export const GUEST_MATRIX = ["freebsd14", "ubuntu-24-04", "debian12", "rocky9"].flatMap((os) =>
  Object.entries(VARIANTS).map(([variant, { settings, interfaces }]) => ({
    ...renderGuest({ ...settings, ...(variant === "elaborate" && { disks: DATA_DISKS }) }, { os, interfaces, disks }),
    os,
    variant,
  })),
);
