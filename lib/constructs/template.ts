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
  readonly guestId: string;
  readonly firmware: string;
  readonly secureBoot: boolean | IResolvable;
  readonly scsiType: string;
  readonly thinProvisioned: boolean | IResolvable;
  readonly eagerlyScrub: boolean | IResolvable;
  /** The OS that it holds, as a name such as `freebsd14` or as a `GuestOs`. Absent where each VM says. */
  readonly os?: GuestOs | string;
  /** The size of its boot disk, where the provider cannot check it. A new VM with a smaller one stops the plan. */
  readonly diskGiB?: number;
  /** False where it can have no linked clones. */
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

export interface TemplateProps extends TemplateName, Omit<LookupProps, "name"> {}

/** What is known of a template that cannot be looked up. */
export interface TemplateAttributes extends Partial<ITemplate> {
  readonly templateId: string;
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

  readonly templateId: string;
  readonly guestId: string;
  readonly firmware: string;
  readonly secureBoot: boolean | IResolvable;
  readonly scsiType: string;
  readonly thinProvisioned: boolean | IResolvable;
  readonly eagerlyScrub: boolean | IResolvable;
  readonly logging?: boolean | IResolvable;
  readonly tpm?: boolean | IResolvable;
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
