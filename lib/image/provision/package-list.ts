import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { ImageRecord } from "../record";
import { decodeText } from "../text-file";

export type PackageList = NonNullable<ImageRecord["packages"]>;

/** Reads the lines that hold a name and a version, and sorts them. */
export function parsePackageList(text: string): PackageList {
  return [...text.matchAll(/^[ \t]*(\S+)[ \t]+(\S+)[ \t]*$/gm)]
    .map(([, name = "", version = ""]) => ({ name, version }))
    .sort((a, b) => (`${a.name} ${a.version}` < `${b.name} ${b.version}` ? -1 : 1));
}

/** The list that `image release` leaves beside a sealed disk, if there is one. */
export async function packagesBeside(disk: string): Promise<PackageList | undefined> {
  const path = [disk, disk.replace(/\.xz$/, "")].map((name) => `${name}.packages`).find(existsSync);
  return path === undefined ? undefined : parsePackageList(decodeText(await readFile(path), path));
}
