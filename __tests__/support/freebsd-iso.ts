import { chmod, link, mkdir, mkdtemp, readFile, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { run } from "../../rig/run";
import { biosProgram, efiProgram } from "./boot-programs";

export const INSTALLER_LABEL = "14_5_RELEASE_AMD64_CD";

export interface MadeIso {
  readonly path: string;
  readonly biosImage: Buffer;
  readonly efiImage: Buffer;
}

/** An ISO laid out like FreeBSD's disc1. A file given as `undefined` is left out. */
export function makeInstallerIso(folder: string, files: Record<string, string | undefined> = {}) {
  const standard = {
    "boot/loader": "loader",
    "boot/loader.conf": 'vfs.mountroot.timeout="10"\n',
    "etc/fstab": `/dev/iso9660/${INSTALLER_LABEL} / cd9660 ro 0 0\n`,
    "etc/rc.local": "bsdinstall script /etc/installerconfig\n",
    "usr/sbin/bsdinstall": "#!/bin/sh\n",
    "usr/bin/su": "su",
    "bin/test": "test".repeat(250_000),
    "usr/share/A long Name, with.two.dots": "long",
    "usr/share/deeper/than/the/eight/levels/of/ISO/9660": "deep",
    "usr/share/locale/en_US.UTF-8/LC_CTYPE": "upper",
    "usr/share/locale/en_US.UTF-8/lc_ctype": "lower",
    "usr/freebsd-dist/MANIFEST": "base.txz\nkernel.txz\n",
    "usr/freebsd-dist/base.txz": "base",
    "usr/freebsd-dist/kernel.txz": "kernel",
  };
  return makeIso(folder, INSTALLER_LABEL, { ...standard, ...files }, async (tree) => {
    await chmod(join(tree, "usr/bin/su"), 0o4555);
    await link(join(tree, "bin/test"), join(tree, "bin/["));
    await symlink("/tmp/bsdinstall_etc/resolv.conf", join(tree, "etc/resolv.conf"));
    const certificate = "Example_Root_Certification_Authority.pem";
    await symlink(`../../usr/share/certs/trusted/${certificate}`, join(tree, "etc", `link_to_${certificate}`));
  });
}

/** An ISO laid out like mfsBSD's. */
export function makeMfsbsdIso(folder: string, files: Record<string, string> = {}) {
  return makeIso(folder, "MFSBSD", {
    "boot/loader": "loader",
    "boot/loader.conf": 'mfs_load="YES"\nmfs_type="mfs_root"\nmfs_name="/mfsroot"\nmfsbsd.autodhcp="YES"\n',
    "boot/kernel/kernel.gz": "kernel",
    "mfsroot.gz": "root",
    ...files,
  });
}

/** As FreeBSD's release scripts do it: makefs, Rock Ridge, and two boot images that are not files. */
async function makeIso(
  folder: string,
  label: string,
  files: Record<string, string | undefined>,
  adjust?: (tree: string) => Promise<void>,
): Promise<MadeIso> {
  const work = await mkdtemp(join(folder, "iso-"));
  const [tree, bios, efi, path] = ["tree", "cdboot", "efiboot.img", `${label}.iso`].map((name) => join(work, name));
  for (const [name, content] of Object.entries(files)) {
    if (content === undefined) continue;
    await mkdir(dirname(join(tree, name)), { recursive: true });
    await writeFile(join(tree, name), content);
  }
  await adjust?.(tree);

  await writeFile(bios, biosProgram());
  await writeFile(join(work, "loader.efi"), efiProgram());
  await run("mformat", ["-i", efi, "-C", "-T", "4096", "-h", "1", "-s", "32", "::"]);
  await run("mmd", ["-i", efi, "::EFI", "::EFI/BOOT"]);
  await run("mcopy", ["-i", efi, join(work, "loader.efi"), "::EFI/BOOT/BOOTX64.EFI"]);

  const boot = [bios, efi].flatMap((image) => [`bootimage=i386;${image}`, "no-emul-boot"]);
  const options = ["rockridge", `label=${label}`, ...boot].flatMap((option) => ["-o", option]);
  await run("makefs", ["-t", "cd9660", ...options, path, tree], { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  await arrangeCatalogue(path);
  return { path, biosImage: await readFile(bios), efiImage: await readFile(efi) };
}

/** BIOS first, then a section for UEFI. Debian's makefs reverses the entries, and lacks the `platformid` option. */
async function arrangeCatalogue(path: string) {
  const iso = await readFile(path);
  const catalogue = iso.subarray(iso.readUInt32LE(17 * 2048 + 71) * 2048);
  const entries = [32, 96].map((offset) => Buffer.from(catalogue.subarray(offset, offset + 32)));
  const [bios, efi] = entries.sort((one, other) => one.readUInt16LE(6) - other.readUInt16LE(6));
  catalogue.set(bios, 32);
  catalogue.set([0x91, 0xef], 64);
  catalogue.set(efi, 96);
  await writeFile(path, iso);
}
