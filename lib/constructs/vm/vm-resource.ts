import { VirtualMachine, type VirtualMachineConfig } from "@cdktf/provider-vsphere/lib/virtual-machine";
import type { Construct } from "constructs";
import { Guard } from "../fleet/guard";
import { type BlockJson, offerAside } from "../synthesis";
import { withTemplateLogging, withTpmKept } from "./birth-settings";
import { withMoveCheck } from "./move-check";
import { BUILD_REQUEST, firstPlanRecord, withOvfMappings } from "./ovf-mappings";
import type { VmBlock } from "./vm-block";
import type { VmProps } from "./vm-props";

type Rendered = BlockJson & { readonly resource?: Record<string, Record<string, VmBlock> | undefined> };

/** A VM's resource. It makes up for the provider's faults last of all, so that it sees what the user has changed. */
export class VmResource extends VirtualMachine {
  private readonly guard?: Guard;
  private readonly inheritsTpm: boolean;

  constructor(
    scope: Construct,
    config: VirtualMachineConfig,
    private readonly vm: VmProps,
  ) {
    super(scope, "Default", config);
    // Windows may have sealed its disk to it, and some releases start with none.
    this.inheritsTpm = config.clone?.customize?.windowsOptions !== undefined && vm.hardware?.tpm === undefined;
    if (vm.fleet && vm.template.inLibrary) {
      this.guard = Guard.of(this);
      this.guard.dateNewKeys();
    }
  }

  /** The attributes that `addOverride` has set. */
  get overridden(): string[] {
    return Object.keys(this.rawOverrides as object);
  }

  override toTerraform(): BlockJson {
    return offerAside(this, () => this.finish(super.toTerraform() as Rendered));
  }

  private finish(rendered: Rendered): BlockJson {
    const { terraformResourceType: type, friendlyUniqueId: name, cdktfStack: stack, vm } = this;
    let block = rendered.resource?.[type]?.[name];
    if (!block) return rendered;
    block = withTemplateLogging(block, vm.template, stack);
    block = withTpmKept(block, this.inheritsTpm && vm.template.tpm);
    block = withMoveCheck(block, vm.name, stack);
    if (!vm.template.inLibrary) return { ...rendered, resource: { [type]: { [name]: block } } };

    const { record, isNew } = this.newness();
    const mapped = vm.hold ? undefined : withOvfMappings(block, name, isNew);
    return {
      ...rendered,
      ...(mapped && { variable: BUILD_REQUEST }),
      resource: { [type]: { [name]: mapped ?? block }, ...(record && { terraform_data: record }) },
    };
  }

  /** The guard has known every VM of a fleet from its first apply, also those that an earlier release built. */
  private newness(): { readonly record?: BlockJson; readonly isNew: string } {
    if (this.vm.fleet?.origin) return { isNew: "false" };
    const isNew = this.guard?.isNew(this.friendlyUniqueId);
    return isNew ? { isNew } : firstPlanRecord(this.friendlyUniqueId);
  }
}
