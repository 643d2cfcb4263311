import { open } from "node:fs/promises";
import { runProgram } from "../programs";
import type { ImageJobOptions } from "../progress";

const SECTOR = 512;
const HEADER = { descriptorOffset: 28, descriptorSize: 36 } as const;

/** Converts a qcow2 disk to a stream-optimized VMDK whose bytes depend only on the disk's contents and its name. */
export async function writeVmdk(disk: string, vmdk: string, options: ImageJobOptions): Promise<void> {
  // The default adapter, ide, would not match the descriptor's SCSI controller.
  const format = ["-O", "vmdk", "-o", "subformat=streamOptimized,adapter_type=lsilogic"];
  await runProgram("qemu-img", ["convert", "-f", "qcow2", ...format, disk, vmdk], options);
  await normalize(vmdk);
  await runProgram("qemu-img", ["compare", "-f", "qcow2", "-F", "vmdk", disk, vmdk], options);
}

/** Replaces qemu-img's random content id with a new disk's, and ends the stream with a marker, as VMware's tools do. */
async function normalize(vmdk: string): Promise<void> {
  const file = await open(vmdk, "r+");
  try {
    const { buffer: header } = await file.read(Buffer.alloc(SECTOR), 0, SECTOR, 0);
    const offset = Number(header.readBigUInt64LE(HEADER.descriptorOffset)) * SECTOR;
    const size = Number(header.readBigUInt64LE(HEADER.descriptorSize)) * SECTOR;
    const { buffer: descriptor } = await file.read(Buffer.alloc(size), 0, size, offset);
    const text = descriptor.toString("latin1", 0, descriptor.indexOf(0)).replace(/^CID=\w+$/m, "CID=fffffffe");
    descriptor.fill(0).write(text, "latin1");
    await file.write(descriptor, 0, size, offset);

    // The end-of-stream marker is a sector of zeros.
    await file.truncate((Math.ceil((await file.stat()).size / SECTOR) + 1) * SECTOR);
  } finally {
    await file.close();
  }
}
