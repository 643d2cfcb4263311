import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cached } from "./cache";
import { debianRoot } from "./debian";
import { run } from "./run";

const RPCTOOL_INSTALLER = join(__dirname, "guest-rpctool.sh");

/** A disk that holds cloud-init and the stand-in of guest-rpctool.sh. Booting it leaves it unchanged. */
export interface GuestDisk {
  readonly image: string;
  /** The folder with `vmlinuz` and `initrd.img`, where the disk has no boot loader. */
  readonly kernelFolder?: string;
}

export async function debianDisk(): Promise<GuestDisk> {
  const root = await debianRoot();
  const version = createHash("sha256").update(root).update(readFileSync(RPCTOOL_INSTALLER)).digest("hex").slice(0, 12);
  const folder = await cached(`debian-12-disk-${version}`, async (cwd) => {
    await run("mkfs.ext4", ["-q", "-L", "root", "-d", root, "disk.raw", "2G"], { cwd });
    await run("sh", [RPCTOOL_INSTALLER, "rpctool"], { cwd });
    const input = "cd /usr/bin\nrm vmware-rpctool\nwrite rpctool vmware-rpctool\n";
    await run("debugfs", ["-w", "-f", "-", "disk.raw"], { cwd, input });
  });
  return { image: join(folder, "disk.raw"), kernelFolder: root };
}
