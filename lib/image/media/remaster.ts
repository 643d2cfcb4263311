import { realpath, writeFile } from "node:fs/promises";
import { join, posix, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../user-error";
import { writeAtomically } from "../atomic-output";
import { requirePrograms, runProgram } from "../programs";
import type { ImageJobOptions } from "../progress";
import { listIso } from "./iso-contents";
import { type BootImage, readVolume, SECTOR, type Volume } from "./volume";

export const REMASTER_PROGRAMS = ["xorriso", "bsdtar"] as const;

/** bsdtar misses the Rock Ridge name of a long symbolic link that makefs wrote, and lists this in its place. */
const BARE_ISO_NAME = /\/[A-Z\d_.]+$/;

/**
 * Copies a bootable ISO with `files`, by their paths on it, added or replaced. Nothing is unpacked, so owners, modes
 * and links survive without root. The label stays, since FreeBSD finds its root file system by it.
 */
export async function remasterIso(
  source: string,
  output: string,
  files: Readonly<Record<string, string>>,
  options: ImageJobOptions = {},
): Promise<void> {
  requirePrograms(REMASTER_PROGRAMS);
  const volume = await readVolume(source);
  if (volume.bootImages.length === 0) throw new UserError(`${source} is not bootable. Use an ISO as it was released.`);
  if ((await realpath(output).catch(() => undefined)) === (await realpath(source))) {
    throw new UserError(`${output} is the original ISO. Choose another name for the copy.`);
  }
  const added = Object.entries(files).map(([path, text]) => [posix.resolve("/", path), text] as const);
  const bootFiles = volume.bootImages.map(({ content }, index) => [bootImagePath(index), content] as const);

  options.progress?.step(`Remastering ${volume.label}`);
  await writeAtomically(output, async (draft, scratch) => {
    const additions = await Promise.all(
      [...added, ...bootFiles].map(async ([path, content], index) => {
        await writeFile(join(scratch, String(index)), content);
        return addFile(join(scratch, String(index)), path);
      }),
    );
    const commands = [
      ["-no_rc"],
      ["-iso_rr_pattern", "off"],
      ["-indev", `stdio:${resolve(source)}`],
      ["-outdev", `stdio:${draft}`],
      ["-volid", volume.label],
      ["-compliance", "no_emul_toc"],
      ...additions,
      // xorriso can neither keep nor replay a boot image that is no file: `keep` cuts it to one block and succeeds.
      ["-boot_image", "any", "discard"],
      ...volume.bootImages.map(addBootEntry),
    ];
    await runProgram("xorriso", commands.flat(), { signal: options.signal });
    const kept = [...(await listIso(source, options))].filter((path) => !BARE_ISO_NAME.test(path));
    const expected = [...kept, ...added.map(([path]) => path)];
    await checkCopy(draft, volume, expected, options);
  });
}

function bootImagePath(index: number): string {
  return `/boot/eltorito-${index}.img`;
}

function addFile(file: string, path: string): string[] {
  return ["-map", file, path, "-chown", "0", path, "--", "-chgrp", "0", path, "--", "-chmod", "0644", path, "--"];
}

function addBootEntry({ platform, content }: BootImage, index: number): string[] {
  const settings = [
    index === 0 ? "cat_path=/boot/eltorito.cat" : "next",
    `bin_path=${bootImagePath(index)}`,
    `platform_id=${platform}`,
    "emul_type=no_emulation",
    "boot_info_table=off",
    `load_size=${Math.min(content.length, 0xffff * SECTOR)}`,
  ];
  return settings.flatMap((setting) => ["-boot_image", "any", setting]);
}

/** xorriso's exit status does not vouch for its output, so other readers do. */
async function checkCopy(copy: string, original: Volume, paths: string[], options: ImageJobOptions): Promise<void> {
  const present = await listIso(copy, options);
  const sameVolume = isDeepStrictEqual(await readVolume(copy), original);
  const lost = sameVolume ? paths.find((path) => !present.has(path)) : "the label or a boot image";
  if (lost) throw new UserError(`xorriso lost ${lost}, so no ISO was written. Try xorriso 1.5.4 or newer.`);
}
