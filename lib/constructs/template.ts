import { DataVsphereVirtualMachine } from "@cdktf/provider-vsphere/lib/data-vsphere-virtual-machine";
import type { IResolvable } from "cdktf";
import { Construct } from "constructs";
import type { GuestOs } from "../guest";
import { lookupConfig, type LookupProps } from "./lookup";
import { pathPattern } from "./text/name-pattern";

/** What a VM is cloned from, and the hardware that it inherits. A change to any of it touches no existing VM. */
export interface ITemplate {
  /** A template's UUID, or a content library item's id. */
  readonly templateId: string;
  /** vSphere's name for its OS, such as `freebsd13_64Guest`. */
  readonly guestId: string;
  /** How it boots: `bios` or `efi`. */
  readonly firmware: string;
  /** Whether its clones use secure boot, which needs EFI. */
  readonly secureBoot: boolean | IResolvable;
  /** The kind of its SCSI controller: `pvscsi`, `lsilogic` or `lsilogic-sas`. */
  readonly scsiType: string;
  /** Whether its clones' disks take up space only as they fill. */
  readonly thinProvisioned: boolean | IResolvable;
  /** Whether its clones' thick disks are zeroed when they are made. */
  readonly eagerlyScrub: boolean | IResolvable;
  /**
   * The OS that it holds, as a name such as `freebsd14` or as a `GuestOs`.
   * @default - each VM says
   */
  readonly os?: GuestOs | string;
  /**
   * The size of its boot disk, where the provider cannot check it. A new VM with a smaller one stops the plan.
   * @default - the provider checks
   */
  readonly diskGiB?: number;
  /**
   * False where it can have no linked clones.
   * @default true
   */
  readonly linkable?: boolean;
  /** True for an OVF item of a content library, from which a VM with several NICs is deployed differently. @default false */
  readonly inLibrary?: boolean;
  /** Whether its clones write a `vmware.log`. @default true */
  readonly logging?: boolean | IResolvable;
  /** Whether it has a TPM, which a Windows VM then gets too. @default false */
  readonly tpm?: boolean | IResolvable;
}

/** A template by name. */
export interface TemplateName {
  /** Its name, or its path below the datacenter's VM folder. */
  readonly name: string;
  /**
   * The OS that it holds, as a name such as `freebsd14` or as a `GuestOs`.
   * @default - recognised from each VM's OS
   */
  readonly os?: GuestOs | string;
}

/** Finds a VM template by its name or path. */
export interface TemplateProps extends TemplateName, Omit<LookupProps, "name"> {}

/** What is known of a template that cannot be looked up. */
export interface TemplateAttributes extends Partial<ITemplate> {
  /** A template's UUID, or a content library item's id. */
  readonly templateId: string;
  /** vSphere's name for its OS, such as `freebsd13_64Guest`. */
  readonly guestId: string;
}

/** A VM template that vCenter already has. */
export class Template extends Construct implements ITemplate {
  /** Wraps what another construct or stack made. The defaults are BIOS, no secure boot, pvscsi and thin disks. */
  static fromAttributes(attributes: TemplateAttributes): ITemplate {
    const { firmware = "bios", secureBoot = false, scsiType = "pvscsi" } = attributes;
    const { thinProvisioned = true, eagerlyScrub = false } = attributes;
    return { ...attributes, firmware, secureBoot, scsiType, thinProvisioned, eagerlyScrub };
  }

  /** The template's UUID. Like its hardware, it is a token until the plan. */
  readonly templateId: string;
  /** vSphere's name for its OS, such as `freebsd13_64Guest`. */
  readonly guestId: string;
  /** How it boots: `bios` or `efi`. */
  readonly firmware: string;
  /** Whether it uses secure boot, as its clones then do. */
  readonly secureBoot: boolean | IResolvable;
  /** The kind of its SCSI controller, such as `pvscsi`. */
  readonly scsiType: string;
  /** Whether its first disk is thin, as its clones' disks then are. */
  readonly thinProvisioned: boolean | IResolvable;
  /** Whether its first disk was zeroed in advance, as its clones' disks then are. */
  readonly eagerlyScrub: boolean | IResolvable;
  /** Whether it writes a `vmware.log`, as its clones then do. */
  readonly logging?: boolean | IResolvable;
  /** Whether it has a TPM, which a Windows VM then gets too. */
  readonly tpm?: boolean | IResolvable;
  /** The OS that it holds, where the props give it. */
  readonly os?: GuestOs | string;

  constructor(scope: Construct, id: string, props: TemplateProps) {
    super(scope, id);
    const config = { ...lookupConfig(this, props), name: pathPattern(props.name) };
    const found = new DataVsphereVirtualMachine(this, "Default", config);
    this.templateId = found.id;
    this.guestId = found.guestId;
    this.firmware = found.firmware;
    this.secureBoot = found.efiSecureBootEnabled;
    this.scsiType = found.scsiType;
    this.thinProvisioned = found.disks.get(0).thinProvisioned;
    this.eagerlyScrub = found.disks.get(0).eagerlyScrub;
    this.logging = found.enableLogging;
    this.tpm = found.vtpm;
    this.os = props.os;
  }
}
