import { ComputeClusterVmAntiAffinityRule } from "@cdktf/provider-vsphere/lib/compute-cluster-vm-anti-affinity-rule";
import { Annotations, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { antiAffinityGroups } from "../../fleet/anti-affinity";
import type { Blueprint } from "../../fleet/blueprint";
import { removalKeys, guardKeys } from "../../fleet/guard-keys";
import type { SettledFleet } from "../../fleet/settle";
import { warningsOf } from "../../fleet/warnings";
import type { SkippedVm } from "../../inventory/inventory";
import { UserError } from "../../user-error";
import { Blocks, forgetBlock } from "../synthesis";
import { literal } from "../text/literal";
import { namePattern } from "../text/name-pattern";
import { Vm } from "../vm/vm";
import { adoptedAsItRuns, adoptionBlocks, isMachine } from "./adoption";
import { AnsibleFile, ansibleInventory } from "./ansible";
import type { FleetProps } from "./fleet-props";
import { Guard } from "./guard";
import { Lookups } from "./lookups";
import { loopBlocks } from "./loop";
import { Naming } from "./naming";
import { checkFleetProps } from "./prop-schemas";
import { approve, settleProps } from "./settle";
import type { FleetShare } from "./share";
import { SharedObjects } from "./shared-objects";
import { StackMetadata } from "./stack-metadata";
import { addUpdateCheck } from "./update-check";
import { vmPropsOf } from "./vm-props";

const ALL_EXISTING = { folders: true, tags: true, customAttributes: true };

/** The VMs of an inventory, inside any stack that has the vSphere provider. */
export class Fleet extends Construct {
  /** The VMs that are left out, and why. */
  readonly skipped: readonly SkippedVm[];

  private readonly byId = new Map<number, Vm>();
  private readonly lookups = new Map<string, Lookups>();
  private readonly naming = new Naming(this);
  private readonly hasLocalProvider = TerraformStack.of(this)
    .allProviders()
    .some(({ terraformResourceType }) => terraformResourceType === "local");

  /** @throws InventoryError with every problem of the inventory and the props, before anything is emitted */
  constructor(
    scope: Construct,
    id: string,
    private readonly props: FleetProps,
  ) {
    super(scope, id);
    checkFleetProps(this.node.path, props);
    const share = props.share?.(this) ?? this.settleAlone();
    const { settled, templates } = share;
    this.skipped = settled.skipped;
    const isPartition = !share.makesObjectsOf;
    for (const warning of isPartition ? [] : warningsOf(settled, props)) Annotations.of(this).addWarning(warning);

    const sharedObjects = new SharedObjects(this, this.naming, props, isPartition ? ALL_EXISTING : props.existing);
    for (const blueprint of share.makesObjectsOf ?? []) sharedObjects.for(blueprint);

    const metadata = StackMetadata.of(this);
    for (const blueprint of settled.blueprints) {
      this.addVm(blueprint, sharedObjects, templates);
      metadata.add(this.naming.vm(blueprint.spec.id), blueprint);
    }
    this.guard(settled);
    this.addStateChanges(settled);
    this.addAntiAffinityRules(settled);
    this.addAnsibleInventory(settled);
  }

  /** In the order of their ids in NetBox. */
  get vms(): readonly Vm[] {
    return [...this.byId.values()];
  }

  /** The VM with this id in NetBox. */
  vm(id: number): Vm {
    const vm = this.byId.get(id);
    if (vm) return vm;
    const skipped = this.skipped.find((other) => other.id === id);
    const why = { status: skipped?.status, invalid: "invalid", agent: "one of vSphere's own agents" };
    const reason = skipped ? ` It is ${why[skipped.reason]}.` : "";
    throw new UserError(`${this.node.path} has no VM ${id}.${reason}`);
  }

  private settleAlone(): FleetShare {
    const whole = settleProps(this, this.props);
    const stack = TerraformStack.of(this).node.id;
    approve(whole.settled, whole.settings, ({ spec }) => ({ stack, address: this.naming.vmAddress(spec.id) }));
    return whole;
  }

  private addVm(blueprint: Blueprint, sharedObjects: SharedObjects, templates: FleetShare["templates"]): void {
    const { spec, placement, importPath, importUuid, options } = blueprint;
    const resourceName = this.naming.vm(spec.id);
    const references = {
      resourceName,
      lookups: this.lookupsIn(placement.datacenter),
      template: blueprint.template === undefined ? undefined : templates.get(blueprint.template),
      shared: sharedObjects.for(blueprint),
    };
    const vm = new Vm(this, `vm-${spec.id}`, vmPropsOf(blueprint, this.props, references));
    if (importPath !== undefined) {
      new Blocks(vm, "adoption", () =>
        adoptionBlocks(resourceName, importPath.map(namePattern).join("/"), this.props.provider),
      );
      vm.resource.lifecycle?.postcondition?.push(adoptedAsItRuns(resourceName, options.hardware));
      if (vm.resource.lifecycle?.ignoreChanges !== "all")
        addUpdateCheck(vm, resourceName, spec.vsphereName, this.props.provider);
      if (importUuid) vm.resource.lifecycle?.postcondition?.push(isMachine(resourceName, importUuid));
    }
    this.byId.set(spec.id, vm);
    this.props.customize?.(vm, spec);
  }

  private lookupsIn(datacenter = ""): Lookups {
    const lookups = this.lookups.get(datacenter) ?? new Lookups(this, datacenter, this.props);
    this.lookups.set(datacenter, lookups);
    return lookups;
  }

  private guard({ blueprints, decommissioned, forgotten }: SettledFleet): void {
    const { protect = true, releasedDisks = [] } = this.props;
    const guard = Guard.of(this);
    const keys = blueprints.map((blueprint) => guardKeys(this.naming.vm(blueprint.spec.id), blueprint));
    guard[protect ? "protect" : "release"](keys.flatMap(({ staying }) => staying));
    guard.release(keys.flatMap(({ leaving }) => leaving));
    guard.release(decommissioned.flatMap((vm) => removalKeys(this.naming.vm(vm.id), vm, releasedDisks, "destroyed")));
    guard.release(forgotten.flatMap((vm) => removalKeys(this.naming.vm(vm.id), vm, releasedDisks, "forgotten")));
  }

  private addStateChanges({ blueprints, decommissioned, forgotten }: SettledFleet): void {
    const { fromLoop } = this.props;
    if (fromLoop) {
      const looped = blueprints.filter(({ origin }) => origin?.kind === "from-loop").map(({ spec }) => spec);
      const ids = [...looped, ...decommissioned, ...forgotten].map(({ id }) => id);
      new Blocks(this, "from-loop", () => loopBlocks(fromLoop, ids, this.naming));
    }
    if (forgotten.length > 0) {
      new Blocks(this, "forget", () => ({
        removed: forgotten.map(({ id }) => forgetBlock(this.naming.vmAddress(id))),
      }));
    }
  }

  private addAntiAffinityRules({ blueprints }: SettledFleet): void {
    for (const { datacenter, cluster, key, members } of antiAffinityGroups(blueprints)) {
      const computeClusterId = this.lookupsIn(datacenter).compute({ cluster }).clusterId;
      if (!computeClusterId) {
        throw new UserError(`clusters.${cluster} has no clusterId, which anti-affinity needs. Add it.`);
      }
      const config = {
        name: literal(`netbox-${this.naming.prefix}${key}`),
        computeClusterId,
        virtualMachineIds: members.map(({ spec }) => this.uuidOf(spec.id)),
        mandatory: this.props.mandatoryAntiAffinity,
        provider: this.props.provider,
      };
      this.naming.pin(
        ["apart", datacenter, cluster, key],
        (id) => new ComputeClusterVmAntiAffinityRule(this, id, config),
      );
    }
  }

  private addAnsibleInventory({ blueprints }: SettledFleet): void {
    const byDefault = this.hasLocalProvider && `${this.naming.prefix}ansible-inventory.json`;
    const filename = this.props.ansibleInventory ?? byDefault;
    if (filename === false) return;
    const content = ansibleInventory(blueprints, this.naming);
    const config = { filename: literal(filename), content, filePermission: "0644" };
    this.naming.pin(["ansible-inventory"], (id) => new AnsibleFile(this, id, config));
  }

  private uuidOf(id: number): string {
    return `\${${this.naming.vmAddress(id)}.uuid}`;
  }
}
