import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "./cache";
import { attempt, run } from "./run";

const GUEST_PACKAGES = `
  linux-image-amd64 grub-pc-bin grub2-common zstd e2fsprogs xfsprogs fdisk cloud-guest-utils
  systemd-sysv systemd-resolved systemd-timesyncd udev dbus iproute2 netplan.io
  cloud-init openssh-server sudo locales tzdata`;

/** Only what QEMU's machines need: a small initramfs boots much sooner under emulation. */
const BOOT_MODULES = `
  vmw_pvscsi virtio_pci virtio_blk virtio_scsi ata_piix ahci sd_mod sr_mod
  ext4 crc32c_generic qemu_fw_cfg`;

/** Answers as VMware's tool does, from QEMU's `-fw_cfg name=opt/guestinfo.KEY`. */
const RPCTOOL = `#!/bin/sh
set -- $*
[ "$1" = info-get ] || exit 0
cat "/sys/firmware/qemu_fw_cfg/by_name/opt/$2/raw" 2>/dev/null && exit 0
echo "No value found" >&2
exit 1
`;

/**
 * The root file system of a Debian 12 guest, with a kernel (`/vmlinuz`, `/initrd.img`), netplan and a cloud-init that
 * reads only guestinfo. It is shared: copy it, never change it. Building it needs root.
 */
export function debianRoot(): Promise<string> {
  return cached("debian-12-guest-2", async (root) => {
    await bootstrap(root, "bookworm", GUEST_PACKAGES, {
      "etc/initramfs-tools/conf.d/rig": "MODULES=list\nRESUME=none\n",
      "usr/share/initramfs-tools/modules.d/rig": `${words(BOOT_MODULES).join("\n")}\n`,
    });
    await writeFiles(root, {
      "etc/cloud/cloud.cfg.d/99-rig.cfg": "datasource_list: [VMware]\n",
      "etc/fstab": "LABEL=root / ext4 defaults 0 0\n",
      "etc/hostname": "template\n",
      "etc/hosts": "127.0.0.1 localhost\n::1 localhost\n",
      "etc/machine-id": "",
    });
    await writeFile(join(root, "usr/bin/vmware-rpctool"), RPCTOOL, { mode: 0o755 });
    await run("chroot", [root, "systemctl", "enable", "systemd-networkd"]);
    await run("chroot", [root, "sh", "-c", "rm -f /etc/ssh/ssh_host_* /var/lib/dbus/machine-id"]);
  });
}

/** Debian 13's newer cloud-init, netplan and sshd, to be run with chroot. It cannot boot. */
export function newerDebianRoot(): Promise<string> {
  return cached("debian-13-tools-1", (root) => bootstrap(root, "trixie", "cloud-init netplan.io openssh-server", {}));
}

async function bootstrap(root: string, suite: string, packages: string, files: Record<string, string>): Promise<void> {
  await run("debootstrap", ["--variant=minbase", suite, root, ...(await aptMirror())]);
  const whileInstalling = {
    "usr/sbin/policy-rc.d": "#!/bin/sh\nexit 101\n",
    "etc/dpkg/dpkg.cfg.d/rig": "force-unsafe-io\npath-exclude /usr/share/doc/*\npath-exclude /usr/share/locale/*\n",
  };
  await writeFiles(root, { ...files, ...whileInstalling });
  await run("chmod", ["+x", join(root, "usr/sbin/policy-rc.d")]);
  const env = { DEBIAN_FRONTEND: "noninteractive", LC_ALL: "C", TMPDIR: "/tmp" };
  await run("chroot", [root, "apt-get", "install", "--yes", "--no-install-recommends", ...words(packages)], { env });
  await run("chroot", [root, "apt-get", "clean"]);
  const lists = (await readdir(join(root, "var/lib/apt/lists"))).map((name) => join("var/lib/apt/lists", name));
  for (const path of [...Object.keys(whileInstalling), ...lists]) await rm(join(root, path), { recursive: true });
}

/** This machine's Debian mirror, or nothing, which leaves debootstrap its default. */
async function aptMirror(): Promise<string[]> {
  const query = ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"];
  const { stdout } = await attempt("apt-get", query).catch(() => ({ stdout: "" }));
  return words(stdout)
    .filter((uri) => /^https?:/.test(uri))
    .slice(0, 1);
}

async function writeFiles(root: string, files: Record<string, string>): Promise<void> {
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
}

function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}
