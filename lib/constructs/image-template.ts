import { createHash } from "node:crypto";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { ContentLibraryItem } from "@cdktf/provider-vsphere/lib/content-library-item";
import { DataVsphereContentLibrary } from "@cdktf/provider-vsphere/lib/data-vsphere-content-library";
import { Annotations, App, Manifest, type TerraformProvider, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { identifier } from "../fleet/identifier";
import type { GuestOs } from "../guest";
import { hexOf } from "../image/download/digest";
import { readRecord, recordPathOf } from "../image/record";
import { UserError } from "../user-error";
import { singleton } from "./singleton";
import type { ITemplate } from "./template";
import { literal } from "./text/literal";

/** Which OVA to upload, and to which content library. */
export interface ImageTemplateProps {
  /**
   * The path of an OVA from `image build`. Its record, `<name>.ova.json`, must be beside it; the OVA itself is read
   * only by the apply that uploads it.
   */
  readonly ova: string;
  /** The name of a content library that vCenter already has, or a `ContentLibrary` resource. */
  readonly library: string | { readonly id: string };
  /**
   * An http or https URL that serves the same OVA, for a machine that has only the record.
   * @default - the file is uploaded
   */
  readonly url?: string;
  /**
   * The OS that it holds, as a name such as `freebsd14` or as a `GuestOs`.
   * @default - recognised from each VM's OS
   */
  readonly os?: GuestOs | string;
  /**
   * The provider of the library's vCenter, where the stack has several.
   * @default - the stack's vSphere provider
   */
  readonly provider?: TerraformProvider;
}

/** An OVA from `image build`, uploaded to a content library. A new build serves new VMs and touches no existing one. */
export class ImageTemplate extends Construct implements ITemplate {
  /** The library item itself, for whatever the props do not cover. */
  readonly resource: ContentLibraryItem;
  /** The library item's id. For a new build, it is known only after the upload. */
  readonly templateId: string;
  /** vSphere's name for its OS, such as `freebsd13_64Guest`, from the build's record. */
  readonly guestId: string;
  /** `bios` or `efi`, from the build's record. */
  readonly firmware: string;
  /** The kind of its SCSI controller, from the build's record. */
  readonly scsiType: string;
  /** The size of its disk, which is the least that a clone's boot disk can have. */
  readonly diskGiB: number;
  /** False: a library item can have no linked clones. */
  readonly linkable: boolean = false;
  /** True: it is an OVF item of a content library. */
  readonly inLibrary?: boolean = true;
  /** False: its clones boot without secure boot. */
  readonly secureBoot: boolean = false;
  /** True: its clones' disks take up space only as they fill. */
  readonly thinProvisioned: boolean = true;
  /** False: its clones' disks are not zeroed in advance. */
  readonly eagerlyScrub: boolean = false;
  /** The OS that it holds, where the props give it. */
  readonly os?: GuestOs | string;

  constructor(scope: Construct, id: string, props: ImageTemplateProps) {
    super(scope, id);
    if (!props.ova.endsWith(".ova")) throw new UserError(`${props.ova} is no OVA. Give the path that ends in .ova.`);
    const { name, ova, hardware } = readRecord(props.ova);

    this.resource = new ContentLibraryItem(this, "Default", {
      provider: props.provider,
      libraryId: this.libraryId(props),
      name: itemName(name, ova.digest, this.node.path),
      description: literal(`${ova.digest}, managed as ${this.node.path}`),
      type: "ovf",
      fileUrl: literal(props.url === undefined ? this.localFile(props.ova, ova.bytes) : checkedUrl(props.url)),
      // A failed upload leaves the last build in place, and moving the file uploads nothing.
      lifecycle: { createBeforeDestroy: true, ignoreChanges: ["file_url", "description"] },
    });
    this.templateId = this.resource.id;
    this.guestId = hardware.guestId;
    this.firmware = hardware.firmware;
    this.scsiType = hardware.scsiType;
    this.diskGiB = hardware.diskGiB;
    this.os = props.os;
  }

  private libraryId({ library, provider }: ImageTemplateProps): string {
    if (typeof library !== "string") return library.id;
    const stack = TerraformStack.of(this);
    const id = identifier("library", library, ...(provider?.alias ? [provider.alias] : []));
    return singleton(stack, id, () => new DataVsphereContentLibrary(stack, id, { name: literal(library), provider }))
      .id;
  }

  /** The path from the folder in which OpenTofu runs, which is the same in every checkout. */
  private localFile(path: string, recordedBytes: number): string {
    const bytes = statSync(path, { throwIfNoEntry: false })?.size;
    if (bytes === undefined) {
      Annotations.of(this).addWarning(
        `${path} is not here. Apply only if the library has this build already. ` +
          "Otherwise copy the OVA here, or give a `url` that serves it.",
      );
    } else if (bytes !== recordedBytes) {
      throw new UserError(
        `${path} has ${bytes} bytes, but ${recordPathOf(path)} describes ${recordedBytes}. ` +
          "Take both files from the same build.",
      );
    }
    const stackFolder = join(App.of(this).outdir, Manifest.stacksFolder, TerraformStack.of(this).node.id);
    const folder = relative(physicalPath(stackFolder), physicalPath(dirname(path)));
    // The provider takes any path that starts with "http" for a URL.
    return [...(folder.startsWith("..") ? [] : ["."]), ...folder.split(sep), basename(path)].filter(Boolean).join("/");
  }
}

/**
 * The provider never looks at the file again, so only the digest makes it upload a new build. The owner keeps two
 * stacks that upload one build from claiming one name. A change to this would upload every user's templates again.
 */
function itemName(name: string, digest: string, owner: string): string {
  return `${name}-${hexOf(digest).slice(0, 12)}-${createHash("sha256").update(owner).digest("hex").slice(0, 6)}`;
}

/** `..` follows the real folders, not the links that led to them. The path need not exist yet. */
function physicalPath(path: string): string {
  const absolute = resolve(path);
  return existsSync(absolute) ? realpathSync(absolute) : join(physicalPath(dirname(absolute)), basename(absolute));
}

function checkedUrl(url: string): string {
  if (/^https?:\/\/[^@?#]+\.ova$/.test(url)) return url;
  throw new UserError(
    "An ImageTemplate's `url` must start with http:// or https:// and end in .ova, or the provider misreads it. " +
      "It must hold no login or query, which would be kept in the state.",
  );
}
