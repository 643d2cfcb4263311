import { mkdir, open, readFile, rm, symlink, truncate, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "../../rig/cache";
import { debianRoot } from "../../rig/debian";
import { run } from "../../rig/run";

const MIB = 2 ** 20;
const DISK_MIB = 1536;
const ROOT_UUID = "0c1f6f0e-5d0b-4a52-9a43-3f1f5a3b7c11";

/** Half of the root's size, all of which each build would hash and compress. */
const UNUSED_MODULES = `
  sound fs/xfs fs/btrfs fs/ocfs2 fs/smb fs/nfs* net/wireless net/netfilter drivers/gpu drivers/media drivers/infiniband
  drivers/net/ethernet drivers/net/wireless drivers/usb drivers/staging drivers/iio drivers/scsi/*/`;

const TOOLS_UNIT = "[Service]\nType=oneshot\nExecStart=/bin/true\n[Install]\nWantedBy=multi-user.target\n";

/**
 * A qcow2 disk laid out like Debian's cloud image: it boots by BIOS and GRUB with its console on the serial port, grows
 * its root, and has no open-vm-tools. cloud-init reads only a NoCloud seed, and apt only a repository on the disk,
 * which holds `greeter` and a stand-in for open-vm-tools that reads guestinfo from QEMU. Building it needs root.
 */
export async function debianCloudImage(): Promise<string> {
  const shared = await debianRoot();
  const folder = await cached("debian-12-cloud-image-2", async (folder) => {
    const root = join(folder, "root");
    await run("cp", ["-a", shared, root]);
    const unused = UNUSED_MODULES.replace(/\s+/g, " ");
    await run("chroot", [root, "sh", "-c", `cd /lib/modules/*/kernel && rm -rf ${unused} && depmod $(ls ../..)`]);
    await addRepository(root);
    await makeCloudy(root);
    await writeDisk(root, join(folder, "disk.raw"));
    await run("qemu-img", ["convert", "-f", "raw", "-O", "qcow2", "disk.raw", "debian.qcow2"], { cwd: folder });
    await run("rm", ["-rf", root, join(folder, "disk.raw")]);
  });
  return join(folder, "debian.qcow2");
}

async function addRepository(root: string) {
  const rpctool = await readFile(join(root, "usr/bin/vmware-rpctool"), "utf8");
  await rm(join(root, "usr/bin/vmware-rpctool"));
  const entries = [
    await addPackage(root, "greeter", { "usr/bin/greet": "#!/bin/sh\necho hello\n" }),
    await addPackage(root, "open-vm-tools", {
      "usr/bin/vmware-rpctool": rpctool,
      "usr/lib/systemd/system/open-vm-tools.service": TOOLS_UNIT,
    }),
  ];
  await write(root, {
    "srv/packages/Packages": entries.join("\n"),
    "etc/apt/sources.list": "deb [trusted=yes] file:/srv/packages ./\n",
  });
}

async function addPackage(root: string, name: string, files: Record<string, string>) {
  const control = `Package: ${name}\nVersion: 2:12.0-1\nArchitecture: all\nMaintainer: tests\nDescription: a stand-in\n`;
  const [tree, deb] = [join(dirname(root), name), join(root, "srv/packages", `${name}.deb`)];
  await write(tree, { ...files, "DEBIAN/control": control });
  await mkdir(dirname(deb), { recursive: true });
  await run("dpkg-deb", ["--build", tree, deb]);
  await rm(tree, { recursive: true });
  const [digest] = (await run("sha256sum", [deb])).split(" ");
  return `${control}Filename: ./${name}.deb\nSize: ${(await readFile(deb)).length}\nSHA256: ${digest}\n`;
}

async function makeCloudy(root: string) {
  const consoles = "console=tty0 console=ttyS0,115200";
  await write(root, {
    "etc/cloud/cloud.cfg.d/99-rig.cfg": "datasource_list: [NoCloud]\n",
    "etc/fstab": `UUID=${ROOT_UUID} / ext4 defaults 0 0\n`,
    "etc/default/grub": `GRUB_TIMEOUT=0\nGRUB_TERMINAL=console\nGRUB_CMDLINE_LINUX="${consoles} quiet"\n`,
    "boot/grub/grub.cfg": `linux /vmlinuz root=UUID=${ROOT_UUID} ro ${consoles} quiet\ninitrd /initrd.img\nboot\n`,
  });
  await run("cp", ["-r", join(root, "usr/lib/grub/i386-pc"), join(root, "boot/grub")]);
  // With no route out, nothing would ever count as online. The others only cost time under emulation.
  for (const unit of ["systemd-networkd-wait-online", "cloud-config", "systemd-timesyncd", "e2scrub_reap"]) {
    await symlink("/dev/null", join(root, "etc/systemd/system", `${unit}.service`));
  }
}

/** With no loop device: GRUB's two stages go in front of the partition, where its first looks for its second. */
async function writeDisk(root: string, path: string) {
  const core = ["-O", "i386-pc", "-p", "(hd0,msdos1)/boot/grub", "-o", "/boot/grub/i386-pc/core.img"];
  await run("chroot", [root, "grub-mkimage", ...core, "biosdisk", "part_msdos", "ext2"]);
  const stage = (name: string) => readFile(join(root, "boot/grub/i386-pc", name));

  const partition = Buffer.from("80feffff83feffff0000000000000000", "hex");
  partition.writeUInt32LE(MIB / 512, 8);
  partition.writeUInt32LE(((DISK_MIB - 1) * MIB) / 512, 12);
  const code = (await stage("boot.img")).subarray(0, 440);
  const table = [Buffer.from("rig!\0\0"), partition, Buffer.alloc(48), Buffer.from("55aa", "hex")];

  await writeFile(path, "");
  await truncate(path, DISK_MIB * MIB);
  await run("mkfs.ext4", ["-q", "-U", ROOT_UUID, "-E", `offset=${MIB}`, "-d", root, path, `${DISK_MIB - 1}M`]);
  const disk = await open(path, "r+");
  await disk.write(Buffer.concat([code, ...table, await stage("core.img")]));
  await disk.close();
}

async function write(root: string, files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content, { mode: content.startsWith("#!") ? 0o755 : 0o644 });
  }
}
