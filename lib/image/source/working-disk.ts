import { open, symlink } from "node:fs/promises";
import { basename, join } from "node:path";
import { z } from "zod";
import { UserError } from "../../user-error";
import { runProgram } from "../programs";
import type { ImageJobOptions } from "../progress";

const GIB = 2 ** 30;

/** A qcow2 file that the build may write to. */
export interface WorkingDisk {
  readonly path: string;
  readonly sizeGiB: number;
}

export interface DiskSize {
  readonly exactGiB?: number;
  /** Where no exact size is asked for. */
  readonly atLeastGiB: number;
}

const diskInfo = z.object({
  format: z.string(),
  "virtual-size": z.number(),
  "backing-filename": z.string().optional(),
  "format-specific": z
    .object({
      data: z.object({
        "data-file": z.string().optional(),
        extents: z.array(z.object({ filename: z.string() })).optional(),
      }),
    })
    .optional(),
});

export function isCompressed(fileName: string): boolean {
  return fileName.toLowerCase().endsWith(".xz");
}

/** The path of the file's contents: its own, or that of a decompressed copy in `folder`. */
export async function decompressed(path: string, folder: string, options: ImageJobOptions): Promise<string> {
  if (!isCompressed(path)) return path;
  options.progress?.step(`Decompressing ${basename(path)}`);
  // Writing to a file, unlike a pipe, xz keeps a disk sparse.
  await symlink(path, join(folder, "source.xz"));
  await runProgram("xz", ["--decompress", "--keep", "--force", "source.xz"], { cwd: folder, signal: options.signal });
  return join(folder, "source");
}

export async function emptyDisk(folder: string, size: DiskSize, options: ImageJobOptions): Promise<WorkingDisk> {
  return createDisk(folder, size.exactGiB ?? size.atLeastGiB, [], options);
}

/** A larger disk that starts with the image's contents. The image itself is only read. */
export async function grownCopy(
  image: { readonly path: string; readonly fileName: string },
  folder: string,
  { exactGiB, atLeastGiB }: DiskSize,
  options: ImageJobOptions,
): Promise<WorkingDisk> {
  const { path, fileName } = image;
  const info = diskInfo.parse(JSON.parse(await runProgram("qemu-img", ["info", "--output=json", path], options)));
  const { "data-file": dataFile, extents = [] } = info["format-specific"]?.data ?? {};
  // A VMDK from a datastore is only a descriptor, which names its extents.
  if (info["backing-filename"] || dataFile || extents.some(({ filename }) => filename !== path)) {
    throw new UserError(
      `${fileName} keeps its data in another file, which its checksum does not cover. Merge them with qemu-img convert.`,
    );
  }
  // qemu-img calls whatever it does not know raw.
  if (info.format === "raw" && !(await hasPartitionTable(path))) {
    throw new UserError(`${fileName} is not a bootable disk. Give a qcow2, raw, VMDK or VHD image, plain or as .xz.`);
  }
  const neededGiB = Math.ceil(info["virtual-size"] / GIB);
  if (exactGiB !== undefined && exactGiB < neededGiB) {
    throw new UserError(`${fileName} does not fit in ${exactGiB} GiB. Ask for a disk of ${neededGiB} GiB or more.`);
  }
  return createDisk(folder, exactGiB ?? Math.max(neededGiB, atLeastGiB), ["-b", path, "-F", info.format], options);
}

async function createDisk(
  folder: string,
  sizeGiB: number,
  backing: readonly string[],
  options: ImageJobOptions,
): Promise<WorkingDisk> {
  const path = join(folder, "disk.qcow2");
  await runProgram("qemu-img", ["create", "-f", "qcow2", ...backing, path, `${sizeGiB}G`], options);
  return { path, sizeGiB };
}

async function hasPartitionTable(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 510);
    return buffer.toString("hex") === "55aa";
  } finally {
    await file.close();
  }
}
