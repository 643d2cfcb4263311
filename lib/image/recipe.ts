import { dirname, resolve } from "node:path";
import { z } from "zod";
import { IMAGE_SYSTEMS, type ImageOs } from "./image-os";
import { looksLikeDigest } from "./download/digest";
import type { ImageSignature } from "./download/signature";
import { isUrl } from "./download/url";
import { loadRecipe } from "./recipe-file";
import { isImageName } from "./source/catalogue";

/** A script that runs as root in the guest. Without a `#!` line, `sh -e` runs it. */
export type ImageScript = { readonly file: string } | { readonly text: string };

/** What a template is made from, and what goes into it. */
export interface ImageRecipe {
  /** An official image's name, such as `freebsd-14.5-zfs`, or the URL or path of a disk image or an installer ISO. */
  readonly source: string;
  /**
   * A SHA-256 or SHA-512 digest, or the URL or path of a checksum list that names the source.
   * @default - an official image's published list. Any other source needs one.
   */
  readonly checksum?: string;
  /**
   * The signature of the checksum list. For an official list, give only what differs.
   * @default - an official list's own, where it has one
   */
  readonly signature?: Partial<ImageSignature>;
  /**
   * The URL of a mirror of an official image's site.
   * @default - the official site
   */
  readonly mirror?: string;
  /**
   * The system that the source holds.
   * @default - read from the source's name
   */
  readonly os?: ImageOs;
  /**
   * Such as `14.5`. Only a FreeBSD cloud image needs it.
   * @default - read from the source's name
   */
  readonly osVersion?: string;
  /**
   * The source is a finished template already, as `image release` makes one. It is packed without being booted.
   * @default false
   */
  readonly sealed?: boolean;
  /**
   * Names the files that are written, and the template.
   * @default - the source's name
   */
  readonly name?: string;
  /**
   * Installs the security and errata patches of FreeBSD's base system, before the packages. Linux ignores it.
   * @default - true, unless the build's guest is isolated
   */
  readonly patchBase?: boolean;
  /**
   * More packages to install, by the names that the OS gives them.
   * @default - cloud-init and open-vm-tools, which are always installed
   */
  readonly packages?: readonly string[];
  /**
   * Run in order, after the packages are installed.
   * @default - none
   */
  readonly scripts?: readonly ImageScript[];
  /**
   * No clone can have a smaller boot disk.
   * @default - 10, or the source's size if that is larger or the source is sealed
   */
  readonly diskGiB?: number;
  /**
   * The firmware that the template's clones boot by.
   * @default "bios"
   */
  readonly firmware?: "bios" | "efi";
  /**
   * vSphere's name for the OS, such as `freebsd14_64Guest`.
   * @default - the OS's newest that vSphere 7.0 U2 knows
   */
  readonly guestId?: string;
  /**
   * The virtual hardware version. 19 needs vSphere 7.0 U2 or later.
   * @default 19
   */
  readonly hardwareVersion?: number;
}

/** With a digest added, it must fit vSphere's 80 characters. */
export const templateName = z
  .string()
  .regex(/^[a-z\d][\w.-]{0,59}$/i, "Use up to 60 letters, digits, dots, hyphens and underscores");

const text = z.string().trim().min(1);

export const recipeSchema: z.ZodType<ImageRecipe> = z.strictObject({
  source: text,
  checksum: text.optional(),
  signature: z
    .strictObject({ location: text.optional(), keys: text.optional(), fingerprints: z.array(text).min(1).optional() })
    .optional(),
  mirror: text.refine(isUrl, "Give an http or https URL").optional(),
  os: z.enum(IMAGE_SYSTEMS).optional(),
  osVersion: z
    .string('Put the version in quotes, as in "14.5": as a number, 14.10 would be 14.1')
    .regex(/^\d+(\.\d+)*$/, 'Give a version such as "14.5"')
    .optional(),
  sealed: z.boolean().optional(),
  name: templateName.optional(),
  patchBase: z.boolean().optional(),
  packages: z.array(text.regex(/^[\w@]\S*$/, "Give one package name, with no spaces or options")).optional(),
  scripts: z
    .array(
      z.union(
        [z.strictObject({ file: text }), z.strictObject({ text: z.string().min(1) })],
        "Give either { file } or { text }",
      ),
    )
    .optional(),
  diskGiB: z.int().min(1).max(63_488).optional(),
  firmware: z.enum(["bios", "efi"]).optional(),
  guestId: text.regex(/^\w+Guest(64)?$/, "Give a vSphere guest id such as freebsd14_64Guest").optional(),
  hardwareVersion: z.int().min(13).optional(),
});

/** Reads a recipe file, whose paths are relative to the file itself. */
export async function loadImageRecipe(path: string): Promise<ImageRecipe> {
  const { source, checksum, signature, scripts, ...rest } = await loadRecipe(path, recipeSchema);
  const locate = (location: string): string => (isUrl(location) ? location : resolve(dirname(path), location));
  return {
    ...rest,
    source: isImageName(source) ? source : locate(source),
    checksum: checksum && (looksLikeDigest(checksum) ? checksum : locate(checksum)),
    signature: signature && {
      ...signature,
      location: signature.location && locate(signature.location),
      keys: signature.keys && locate(signature.keys),
    },
    scripts: scripts?.map((script) => ("file" in script ? { file: locate(script.file) } : script)),
  };
}
