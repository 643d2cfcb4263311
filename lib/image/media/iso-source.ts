import { UserError } from "../../user-error";
import type { ImageSignature } from "../download/signature";
import { FREEBSD_SIGNATURE, isImageName } from "../source/catalogue";
import { completeSignature, type Source } from "../source/source";

/** An ISO to start from, and what proves that it is the right one. */
export interface IsoSource {
  /** URL or path. For an installer, also a release such as `freebsd-14.5`. */
  readonly source: string;
  /**
   * A SHA-256 or SHA-512 digest, or the URL or path of a checksum list that names the ISO.
   * @default - a release's published list. Any other source needs one.
   */
  readonly checksum?: string;
  /**
   * The signature of the checksum list. For a release, give only what differs.
   * @default - that of a release's published list
   */
  readonly signature?: Partial<ImageSignature>;
}

/** A FreeBSD installer to start from: a release such as `freebsd-14.5`, a URL or a file. */
export interface InstallerSource extends IsoSource {
  /**
   * The URL of a mirror of download.freebsd.org.
   * @default - that site, then FreeBSD's archive
   */
  readonly mirror?: string;
}

type Located = Pick<Source, "locations" | "checksum" | "signature">;

/** Where a FreeBSD installer is, and what vouches for it. */
export function locateInstaller({ source, mirror, checksum, signature }: InstallerSource): Located {
  if (!isImageName(source)) {
    if (mirror) throw new UserError("A mirror serves only releases. Give the mirror's URL as the source itself.");
    return locateFile({ source, checksum, signature });
  }
  const [, version, edition] = /^(?:freebsd-)?(\d+\.\d+)(?:-(disc1|dvd1|bootonly))?$/.exec(source.toLowerCase()) ?? [];
  if (!version) throw new UserError(`"${source}" is no release such as freebsd-14.5. For a file, write ./${source}`);

  const release = `FreeBSD-${version}-RELEASE-amd64`;
  // From 15 on, disc1 has packages in the place of the distribution sets.
  const file = `${release}-${edition ?? (parseInt(version) < 15 ? "disc1" : "dvd1")}.iso`;
  const path = `amd64/amd64/ISO-IMAGES/${version}/${file}`;
  const site = mirror?.replace(/\/+$/, "");
  return {
    locations: [
      `${site ?? "https://download.freebsd.org"}/releases/${path}`,
      `${site ?? "https://archive.freebsd.org"}/old-releases/${path}`,
    ],
    checksum: checksum ?? `https://www.freebsd.org/releases/${version}R/checksums/CHECKSUM.SHA256-${release}.asc`,
    signature: checksum === undefined || signature ? completeSignature(signature, FREEBSD_SIGNATURE) : undefined,
  };
}

export function locateFile({ source, checksum, signature }: IsoSource): Located {
  return { locations: [source], checksum, signature: completeSignature(signature) };
}
