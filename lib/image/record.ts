import { readFileSync } from "node:fs";
import { z } from "zod";
import { UserError } from "../user-error";
import type { ImageOs } from "./image-os";
import { checkRecipe } from "./recipe-file";
import { decodeText } from "./text-file";

/** A file that a build wrote. */
export interface ImageArtifact {
  /** Its name, in the record's folder. */
  readonly file: string;
  /** Its size, by which a file from another build is noticed. */
  readonly bytes: number;
  /** `sha256:<hex>` */
  readonly digest: string;
}

/** What the OVA declares. A content library does not tell it to those who clone. */
export interface ImageHardware {
  /** vSphere's name for its OS, such as `freebsd13_64Guest`. */
  readonly guestId: string;
  /** The firmware that its clones boot by. */
  readonly firmware: "bios" | "efi";
  /** The kind of its SCSI controller: always VMware's paravirtual one. */
  readonly scsiType: "pvscsi";
  /** The virtual hardware version, such as 19 for vSphere 7.0 U2. */
  readonly hardwareVersion: number;
  /** The size of its disk, which is the least that a clone's boot disk can have. */
  readonly diskGiB: number;
}

/** What `<name>.ova.json` says of a build. It holds no secret and no path of the machine that made it. */
export interface ImageRecord {
  /** The version of this file's format. */
  readonly format: 1;
  /** The image's name, which its files have too. */
  readonly name: string;
  /** The system that it holds. */
  readonly os: ImageOs;
  /** Such as `14.5`. Absent where neither the source nor the recipe said. */
  readonly osVersion?: string;
  /** Of a FreeBSD that the build booted, such as `14.5-RELEASE-p2`. */
  readonly patchLevel?: string;
  /** The OVA, for a content library. */
  readonly ova: ImageArtifact;
  /** The same disk as a file of its own. */
  readonly vmdk: ImageArtifact;
  /** The virtual hardware that its clones get. */
  readonly hardware: ImageHardware;
  /** The file that the build started from, and how that was checked. */
  readonly source: {
    /** A URL, or a file's name. */
    readonly location: string;
    readonly digest: string;
    readonly verifiedBy: "signature" | "checksum" | "nothing";
    /** Fingerprint of the key that signed the checksum. */
    readonly signer?: string;
  };
  /** What the build was asked to do. */
  readonly recipe: {
    readonly source: string;
    readonly sealed: boolean;
    readonly packages: readonly string[];
    /** By digest, since a script may hold a secret. */
    readonly scripts: readonly { readonly name: string; readonly digest: string }[];
  };
  /** All that is installed, by name. Absent where a sealed source came with no list. */
  readonly packages?: readonly { readonly name: string; readonly version: string }[];
}

export function recordPathOf(ova: string): string {
  return `${ova}.json`;
}

/** Only what cloning needs, so that the rest of a record is free to grow. */
const cloningFacts = z.object({
  format: z.literal(1, "This release reads format 1 only. Upgrade cdktf-netbox-vsphere"),
  name: z.string().regex(/^[\w.-]{1,60}$/),
  ova: z.object({ bytes: z.int(), digest: z.string().regex(/^sha256:[\da-f]{64}$/) }),
  hardware: z.object({
    guestId: z.string().regex(/^\w+$/),
    firmware: z.enum(["bios", "efi"]),
    scsiType: z.literal("pvscsi"),
    diskGiB: z.int().positive(),
  }),
});

/** Reads the record beside an OVA. */
export function readRecord(ova: string): z.infer<typeof cloningFacts> {
  const path = recordPathOf(ova);
  let value: unknown;
  try {
    value = JSON.parse(decodeText(readFileSync(path), path));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new UserError(
      `Cannot read ${path}: ${code === "ENOENT" ? "there is no such file" : message}. ` +
        "`netbox-vsphere image build` writes it beside the OVA: keep the two together.",
      { cause },
    );
  }
  return checkRecipe(value, cloningFacts, path);
}
