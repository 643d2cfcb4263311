import { type FileHandle, open } from "node:fs/promises";
import { UserError } from "../../user-error";
import { cannotRead } from "../download/location";

const BLOCK = 2048;
/** El Torito counts in sectors of this size, whatever the medium's. */
export const SECTOR = 512;
const RECORD = 32;
const FIRST_DESCRIPTOR = 16;
const Descriptor = { boot: 0, primary: 1, last: 255 } as const;
const Marker = { bootable: 0x88, section: 0x90, lastSection: 0x91 } as const;
const EFI_PLATFORM = 0xef;

/** What a firmware loads from an ISO. On FreeBSD's media it is no file, so only the boot catalogue finds it. */
export interface BootImage {
  /** El Torito's platform id: 0 for BIOS, 0xef for UEFI. */
  readonly platform: number;
  readonly content: Buffer;
}

export interface Volume {
  readonly label: string;
  readonly bootImages: readonly BootImage[];
}

/** Reads an ISO's label and boot images. */
export async function readVolume(iso: string): Promise<Volume> {
  const file = await open(iso).catch(cannotRead(iso));
  try {
    const descriptors = await readDescriptors(file).catch(cannotRead(iso));
    const primary = descriptors.get(Descriptor.primary);
    if (!primary) throw new UserError(`${iso} is not an ISO image. If it is compressed, unpack it first.`);
    if ((await file.stat()).size < primary.readUInt32LE(80) * BLOCK) {
      throw new UserError(`${iso} is cut short. Download it again.`);
    }
    const catalogue = descriptors.get(Descriptor.boot)?.readUInt32LE(71);
    return {
      label: primary.toString("latin1", 40, 72).replace(/[ \0]+$/, ""),
      bootImages: catalogue === undefined ? [] : await readBootImages(file, await read(file, catalogue, BLOCK)),
    };
  } finally {
    await file.close();
  }
}

async function readDescriptors(file: FileHandle): Promise<Map<number, Buffer>> {
  const descriptors = new Map<number, Buffer>();
  for (let block = FIRST_DESCRIPTOR; !descriptors.has(Descriptor.last); block++) {
    const descriptor = await read(file, block, BLOCK);
    if (descriptor.toString("latin1", 1, 6) !== "CD001") break;
    descriptors.set(descriptor.readUInt8(0), descriptor);
  }
  return descriptors;
}

async function readBootImages(file: FileHandle, catalogue: Buffer): Promise<BootImage[]> {
  const images: BootImage[] = [];
  let platform = catalogue.readUInt8(1);
  for (let offset = RECORD; offset < BLOCK; offset += RECORD) {
    const marker = catalogue.readUInt8(offset);
    if (marker === Marker.section || marker === Marker.lastSection) platform = catalogue.readUInt8(offset + 1);
    if (marker !== Marker.bootable) continue;
    const block = catalogue.readUInt32LE(offset + 8);
    // UEFI firmware believes the FAT's own header, so the catalogue may understate an EFI image.
    const fatSize = platform === EFI_PLATFORM ? sizeOfFat(await read(file, block, SECTOR)) : 0;
    const size = Math.max(catalogue.readUInt16LE(offset + 6) * SECTOR, fatSize);
    images.push({ platform, content: await read(file, block, size) });
  }
  return images;
}

function sizeOfFat(bootSector: Buffer): number {
  if (bootSector.readUInt16BE(510) !== 0x55aa) return 0;
  return bootSector.readUInt16LE(11) * (bootSector.readUInt16LE(19) || bootSector.readUInt32LE(32));
}

async function read(file: FileHandle, block: number, size: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(size), 0, size, block * BLOCK)).buffer;
}
