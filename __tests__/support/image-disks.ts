import { truncateSync } from "node:fs";
import { join } from "node:path";
import { buildImage, type ImageRecipe } from "../../lib/image";
import { scratchWith } from "./image-scratch";

/** A raw disk whose boot sector prints `text` on the serial port, and then hangs. */
export function bootSectorDisk(text: string, bytes = 2 ** 20): string {
  const sector = Buffer.alloc(512);
  // Points DS:SI at the text and DX at COM1, sends it up to its NUL, then halts with interrupts off.
  const program = "31c0 8ed8 be207c baf803 fc ac 84c0 7403 ee ebf8 fa f4 ebfd";
  sector.write(program.replaceAll(" ", ""), "hex");
  sector.write(text, 0x20);
  sector.write("55aa", 510, "hex");
  const path = join(scratchWith({ "debian-small.raw": sector }), "debian-small.raw");
  truncateSync(path, bytes);
  return path;
}

/** Packs a disk as it is, into a new folder unless one is given. */
export function packDisk(source: string, recipe: Partial<ImageRecipe> = {}, outputFolder = scratchWith()) {
  return buildImage({ source, sealed: true, ...recipe }, { outputFolder, allowUnverified: true });
}
