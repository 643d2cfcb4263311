import { UserError } from "../../user-error";
import { NotFoundError } from "../download/http";
import { fileNameOf, readLocation } from "../download/location";
import type { ImageSignature } from "../download/signature";
import { withoutSecrets } from "../download/url";
import { type DownloadOptions, obtainVerified, type VerifiedFile } from "../download/verified-file";
import { IMAGE_SYSTEMS, type ImageOs } from "../image-os";
import { type ImageRecipe } from "../recipe";
import { isImageName, officialImage } from "./catalogue";

/** A recipe's source, with all that the recipe left to the catalogue or to the file's name filled in. */
export interface Source {
  readonly name: string;
  readonly fileName: string;
  readonly isOfficial?: boolean;
  readonly os: ImageOs;
  readonly osVersion?: string;
  readonly locations: readonly string[];
  readonly checksum?: string;
  readonly signature?: ImageSignature;
  readonly signatureMayBeAbsent?: boolean;
}

export function resolveSource(recipe: ImageRecipe): Source {
  return isImageName(recipe.source) ? officialSource(recipe) : ownSource(recipe);
}

function officialSource({ source, mirror, checksum, signature, os, osVersion }: ImageRecipe): Source {
  const image = officialImage(source, mirror?.replace(/\/+$/, ""));
  if ((os ?? image.os) !== image.os || (osVersion ?? image.osVersion) !== image.osVersion) {
    throw new UserError(`${image.name} is ${image.os} ${image.osVersion}. Leave out the OS and its version.`);
  }
  // The official signature covers the official list only, but a copy of that list has the same signer.
  const official = checksum === undefined ? image.signature : signature && { ...image.signature, location: undefined };
  return {
    ...image,
    isOfficial: true,
    fileName: fileNameOf(image.locations[0] ?? ""),
    checksum: checksum ?? image.checksum,
    signature: completeSignature(signature, official),
    signatureMayBeAbsent: image.signatureMayBeAbsent && !signature,
  };
}

function ownSource({ source, mirror, checksum, signature, ...recipe }: ImageRecipe): Source {
  if (mirror) throw new UserError("A mirror serves only official images. Give the mirror's URL as the source itself.");
  const fileName = fileNameOf(source);
  const os = recipe.os ?? IMAGE_SYSTEMS.find((system) => fileName.toLowerCase().includes(system));
  if (!os) throw new UserError(`Say which OS ${fileName} holds, with --os: ${IMAGE_SYSTEMS.join(", ")}.`);
  const stem = fileName.replace(/(\.[a-z]\w*)?(\.xz)?$/i, "");
  return {
    name:
      stem
        .replace(/^[^a-z\d]+/i, "")
        .replace(/[^\w.-]+/g, "-")
        .slice(0, 60) || os,
    fileName,
    os,
    osVersion: recipe.osVersion ?? new RegExp(`${os}-(\\d+(?:\\.\\d+)?)`, "i").exec(fileName)?.[1],
    locations: [source],
    checksum,
    signature: completeSignature(signature),
  };
}

/** The signature to check: what the user gave, laid over the official one. */
export function completeSignature(
  given: Partial<ImageSignature> | undefined,
  official?: Partial<ImageSignature>,
): ImageSignature | undefined {
  if (!given && !official) return undefined;
  const keys = given?.keys ?? official?.keys;
  if (!keys) throw new UserError("A signature cannot be checked without the signer's public key. Give it with --keys.");
  return {
    keys,
    location: given?.location ?? official?.location,
    fingerprints: given?.fingerprints ?? official?.fingerprints,
  };
}

type Download = Pick<Source, "locations" | "checksum" | "signature" | "signatureMayBeAbsent">;

/** Fetches and verifies the source, from the first of its locations that has it. */
export async function obtainSource(source: Download, options: DownloadOptions): Promise<VerifiedFile> {
  const signature = await publishedSignature(source, options);
  const misses = new Set<string>();
  for (const location of source.locations) {
    try {
      return await obtainVerified({ location, checksum: source.checksum, signature }, options);
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
      misses.add(error.message);
    }
  }
  throw new UserError([...misses, "Check the name or the URL, or use another mirror."].join("\n"));
}

async function publishedSignature(
  { signature, signatureMayBeAbsent }: Download,
  options: DownloadOptions,
): Promise<ImageSignature | undefined> {
  if (!signatureMayBeAbsent || !signature?.location) return signature;
  try {
    await readLocation(signature.location, options);
    return signature;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    options.progress?.step(`No signature is published at ${withoutSecrets(signature.location)}: using the checksum`);
    return undefined;
  }
}
