import fc from "fast-check";
import { type InstallerRecipe, renderInstallerConfig } from "../../../lib/image/media";
import { acceptsHooks, withBuildHooks } from "../../../templates/image/installer-hooks";
import { awkwardText } from "../../support/awkward-text";
import { FreeBsdSandbox } from "../../support/freebsd-sandbox";
import { keyOf, mirrorRecipe, PASSWORD_HASH, AWKWARD_KEY, ufsRecipe } from "../../support/media-recipes";

/** Older installers split at every line that starts with `#!` and run the first two parts; newer ones at the first. */
const split = (recipe: InstallerRecipe) => renderInstallerConfig(recipe).split(/^(?=#!)/m);

/** Goes through bsdinstall's steps: source the preamble, partition in another process, run the setup script. */
function install(recipe: InstallerRecipe, { disks = "cd0 da0", fstab = "", standIns = {} } = {}) {
  const machine = new FreeBsdSandbox({
    sysctl: `echo ${disks}`,
    gpart: '[ "$1" != show ]',
    fstyp: "false",
    zpool: "false",
    ifconfig: "echo vmx0 vmx1 vmx2",
    dhclient: '[ "$1" = vmx1 ]',
    sysrc: "",
    pw: 'case $* in *-H*) cat >"$ROOT/hash" ;; esac',
    pkg: '[ "$ASSUME_ALWAYS_YES" = yes ]',
    partition: `"${process.execPath}" -p 'JSON.stringify(process.env)' >"$ROOT/exported"`,
    ...standIns,
  });
  const [preamble, setup] = split(recipe);
  machine.write("preamble", preamble);
  machine.write("setup", machine.confine(setup), 0o755);
  machine.write("etc/fstab", fstab);
  const result = machine.run("set -e; . ./preamble; partition; ./setup", { BSDINSTALL_LOG: machine.path("log") });
  return { machine, ...result, exported: JSON.parse(machine.read("exported") ?? "null") };
}

test("splits into a preamble and a setup script, whatever the post-install script holds", () => {
  const lines = fc.array(fc.oneof(awkwardText, fc.constantFrom("#!/bin/sh", "EOF", "\r#!")), { minLength: 1 });
  fc.assert(
    fc.property(lines, (script) => {
      const parts = split({ ...mirrorRecipe, postInstall: script.join("\n") });
      expect(parts).toEqual([expect.stringContaining("DISTRIBUTIONS="), expect.stringMatching(/^#!\/bin\/sh\n/)]);
    }),
  );
});

test("still splits in two with the lines that `image build` adds", () => {
  const config = renderInstallerConfig(mirrorRecipe);
  expect(acceptsHooks(config)).toBe(true);
  expect(withBuildHooks(config, keyOf("build")).split(/^(?=#!)/m)).toEqual([
    expect.stringContaining("ZFSBOOT_DISKS"),
    expect.stringContaining(keyOf("build")),
  ]);
});

test("an empty recipe puts ZFS on the only disk, locks root and starts no network", () => {
  const { status, exported, machine } = install({});
  expect(status).toBe(0);
  expect(exported).toMatchObject({
    nonInteractive: "YES",
    DISTRIBUTIONS: "kernel.txz base.txz",
    ZFSBOOT_DISKS: "da0",
    ZFSBOOT_VDEV_TYPE: "stripe",
    ZFSBOOT_SWAP_SIZE: "2G",
    ZFSBOOT_BOOT_TYPE: "BIOS+UEFI",
  });
  expect(exported).not.toHaveProperty("ZFSBOOT_DATASETS");
  expect(machine.calls().slice(-3)).toEqual([
    "sysrc hostname=freebsd ifconfig_DEFAULT=DHCP sshd_enable=YES",
    "sysrc growfs_enable=YES growfs_swap_size=0 zpool_reguid=zroot",
    "pw usermod root -h -",
  ]);
  expect(machine.calls().join()).not.toContain("dhclient");
});

describe("a mirror with every setting", () => {
  const { status, exported, machine } = install(mirrorRecipe, { disks: "da1 cd0 da0", standIns: { gpart: "" } });

  test("exports the pool, the sets and their site", () => {
    expect(status).toBe(0);
    expect(exported).toMatchObject({
      DISTRIBUTIONS: "kernel.txz base.txz lib32.txz",
      BSDINSTALL_DISTSITE: "https://mirror.example.org/14.5-RELEASE",
      ZFSBOOT_DISKS: "da0 da1",
      ZFSBOOT_VDEV_TYPE: "mirror",
      ZFSBOOT_POOL_NAME: "tank",
      ZFSBOOT_SWAP_SIZE: "0",
    });
  });

  test("lists parents before their children, and leaves them unmounted", () => {
    expect(exported.ZFSBOOT_DATASETS.split("\n")).toEqual([
      "/ROOT mountpoint=none",
      "/ROOT/default mountpoint=/",
      "/home mountpoint=/home",
      "/tmp mountpoint=/tmp,exec=on,setuid=off",
      "/var mountpoint=/var,canmount=off",
      "/var/db canmount=off",
      "/var/db/postgres recordsize=16k,copies=2",
      "/var/tmp setuid=off",
    ]);
  });

  test("stops at the first NIC with a lease, and installs the packages", () => {
    expect(machine.calls().filter((call) => /^(dhclient|pkg)/.test(call))).toEqual([
      "dhclient vmx0",
      "dhclient vmx1",
      "pkg install -y sudo net/rsync",
    ]);
  });

  test("sets root's password and keys", () => {
    expect(machine.read("hash")).toBe(`${PASSWORD_HASH}\n`);
    expect(machine.read("root/.ssh/authorized_keys")).toBe(`${AWKWARD_KEY}\n`);
    expect(machine.read("etc/ssh/sshd_config")).toBe("PermitRootLogin prohibit-password\n");
  });

  test("runs the post-install script, with its own #! line in a here-document", () => {
    expect(machine.read("root/hello")).toBe("#!/bin/sh\necho \"it's `me` \\\n");
    expect(machine.read("tmp/post-install")).toBeUndefined();
  });
});

test("UFS partitions go to scriptedpart, and are then mounted by label", () => {
  const fstab = [
    "/dev/vtbd0p1 none swap sw 0 0",
    "/dev/vtbd0p2 /var/log ufs rw 2 2",
    "/dev/gpt/efiboot0 /boot/efi msdosfs rw 2 2",
    "/dev/vtbd0p4 / ufs rw 1 1",
  ];
  const { exported, machine } = install(ufsRecipe, { disks: "vtbd0 cd0", fstab: `${fstab.join("\n")}\n` });
  expect(exported.PARTITIONS).toBe("vtbd0 GPT { 1G freebsd-swap, 512M freebsd-ufs /var/log, auto freebsd-ufs / }");
  expect(exported).not.toHaveProperty("ZFSBOOT_DISKS");
  expect(machine.read("etc/fstab")!.replaceAll("\t", " ").trimEnd().split("\n")).toEqual([
    "/dev/gpt/swap0 none swap sw 0 0",
    "/dev/gpt/var-log-2 /var/log ufs rw 2 2",
    "/dev/gpt/efiboot0 /boot/efi msdosfs rw 2 2",
    "/dev/gpt/rootfs / ufs rw 1 1",
  ]);
  expect(machine.calls().filter((call) => /^gpart (?!show)/.test(call))).toEqual([
    "gpart modify -i 1 -l swap0 vtbd0",
    "gpart modify -i 2 -l var-log-2 vtbd0",
    "gpart set -a bootme -i 4 vtbd0",
    "gpart modify -i 4 -l rootfs vtbd0",
  ]);
});

test.each([
  ["a partitioned disk", {}, { standIns: { gpart: "" } }, "da0 is not blank"],
  ["a file system on the bare disk", {}, { standIns: { fstyp: "" } }, "da0 is not blank"],
  ["a choice of disks", { eraseDisks: true }, { disks: "da1 da0" }, "exactly one. Found: da1 da0."],
  ["no disk", {}, { disks: "cd0" }, "Found: none."],
  ["a missing disk", mirrorRecipe, { disks: "da0 da10" }, "names the disk da1. Found: da0 da10."],
])("touches nothing given %s", (_, recipe, setting, reason) => {
  const { status, exported, machine } = install(recipe, setting);
  expect([status, exported]).toEqual([1, null]);
  expect(machine.read("log")).toContain(reason);
  expect(machine.calls().join()).not.toContain("labelclear");
});

test("a failing line of a post-install script fails the installation", () => {
  expect(install({ postInstall: "false\r\ntrue\r\n" }).status).toBe(1);
  expect(install({ postInstall: "true\r\n" }).status).toBe(0);
});

test.each<[unknown, string]>([
  [{ layout: { filesystem: "ext4" } }, "layout.filesystem: must be zfs or ufs"],
  [{ layout: { filesystem: "zfs", vdev: "mirror" } }, "mirror needs at least 2 disks"],
  [{ layout: { filesystem: "zfs", vdev: "raid10", disks: ["a0", "a1", "a2", "a3", "a4"] } }, "an even number"],
  [{ layout: { filesystem: "zfs", disks: ["da0", "da0"] } }, "a disk twice"],
  [{ layout: { filesystem: "zfs", disks: ["/dev/da0"] } }, "layout.disks.0: must be a device name"],
  [{ layout: { filesystem: "zfs", swap: 2 } }, "layout.swap: must be a size such as 2G, or false"],
  [{ layout: { filesystem: "zfs", datasets: { "/a b": {} } } }, 'the dataset "/a b"'],
  [{ layout: { filesystem: "zfs", datasets: { "/a": { quota: "1G;id" } } } }, "layout.datasets./a.quota"],
  [{ layout: { filesystem: "zfs", datasets: { "/tmp": { exec: "off" } } } }, "runs its script from /tmp"],
  [{ layout: { filesystem: "ufs", partitions: [{ mount: "/var" }] } }, "must mount /"],
  [{ layout: { filesystem: "ufs", partitions: [{ mount: "/" }, { mount: "swap" }] } }, "/ needs a size"],
  [{ layout: { filesystem: "ufs", partitions: [{ mount: "/", size: "1G" }, { mount: "/" }] } }, "mounted twice"],
  [{ rootPasswordHash: "hunter2" }, "rootPasswordHash: must be a SHA-512 hash"],
  [{ sshKeys: ["-----BEGIN OPENSSH PRIVATE KEY-----"] }, "sshKeys.0: is not one OpenSSH public key"],
  [{ distributionSite: "https://me:secret@example.org/" }, "no login"],
  [{ pakages: [] }, "pakages"],
])("refuses %j", (recipe, message) => {
  expect(() => renderInstallerConfig(recipe as InstallerRecipe)).toThrow(message);
});
