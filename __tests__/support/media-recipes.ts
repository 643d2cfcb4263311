import type { InstallerRecipe, RescueRecipe } from "../../lib/image/media";
import { SSH_KEY } from "./ssh-key";

export const keyOf = (comment: string) => SSH_KEY.replace(/\S+$/, () => comment);
export const AWKWARD_KEY = keyOf("it's $me");

/** The test vector of the SHA-crypt specification, for "Hello world!". */
export const PASSWORD_HASH =
  "$6$saltstring$svn8UoSVapNtMuq1ukKS4tPQd8iKwSMHWjl/O817G3uBnIFNjnQJuesI68u4OTLiBFdcbYEdFCoEOfaS35inz1";

export const mirrorRecipe: InstallerRecipe = {
  layout: {
    filesystem: "zfs",
    vdev: "mirror",
    disks: ["da0", "da1"],
    pool: "tank",
    swap: false,
    datasets: { "/var/db/postgres": { recordsize: "16k", copies: 2 }, "/home": {} },
  },
  eraseDisks: true,
  distributions: ["lib32"],
  distributionSite: "https://mirror.example.org/14.5-RELEASE",
  hostname: "db.example.org",
  sshKeys: [AWKWARD_KEY],
  rootPasswordHash: PASSWORD_HASH,
  packages: ["sudo", "net/rsync"],
  postInstall: "#!/bin/sh\ncat >\"$HOME/hello\" <<'EOF'\n#!/bin/sh\necho \"it's `me` \\\nEOF\n",
};

export const ufsRecipe: InstallerRecipe = {
  layout: {
    filesystem: "ufs",
    partitions: [{ mount: "swap", size: "1G" }, { mount: "/var/log", size: "512M" }, { mount: "/" }],
  },
};

export const rescueRecipe: RescueRecipe = {
  hostname: "db1.example.org",
  nameservers: ["192.0.2.53", "2001:db8::53"],
  sshKeys: [AWKWARD_KEY],
  host: {
    instanceId: "vm-2",
    name: "db1",
    os: "freebsd14",
    interfaces: [
      {
        name: "front",
        mac: "00:50:56:00:00:01",
        addresses: ["2001:db8::12/64", "192.0.2.12/24", "192.0.2.13/24", "2001:db8::13/64"],
        gateway4: "192.0.2.1",
        gateway6: "fe80::1",
      },
      {
        name: "$(back)",
        mac: "00:50:56:00:00:02",
        mtu: 9000,
        dhcp4: true,
        slaac: true,
        routes: [{ to: "2001:db8:1::/48", via: "fe80::2" }],
        vlans: [
          {
            name: "storage",
            vid: 30,
            addresses: ["198.51.100.12/24"],
            routes: [{ to: "203.0.113.0/24", via: "198.51.100.1" }],
          },
        ],
      },
    ],
  },
};
