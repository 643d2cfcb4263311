import { ComputeClusterVmAntiAffinityRule } from "@cdktf/provider-vsphere/lib/compute-cluster-vm-anti-affinity-rule";
import { Annotations, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import type { SkippedVm } from "../../inventory/inventory";
import { UserError } from "../../user-error";
import { Blocks, forgetBlock } from "../synthesis/blocks";
import { literal } from "../text/literal";
import { Vm } from "../vm/vm";
import { adoptedAsItRuns, adoptionBlocks } from "./adoption";
import { AnsibleFile, ansibleInventory } from "./ansible";
import { antiAffinityGroups } from "../../fleet/anti-affinity";
import type { Blueprint } from "../../fleet/blueprint";
import { checkedPlan } from "./settle";
import type { FleetProps } from "./fleet-props";
import { Furniture } from "./shared-objects";
import { Guard } from "./guard";
import { departureKeys, guardKeys } from "../../fleet/guard-keys";
import { Lookups } from "./lookups";
import { loopBlocks } from "./loop";
import { Naming } from "./naming";
import type { FleetPlan } from "../../fleet/settle";
import { checkFleetProps } from "./prop-schemas";
import { Records } from "./stack-metadata";
import { vmPropsOf } from "./vm-props";
import { warningsOf } from "../../fleet/warnings";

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
    const share = props.share?.(this);
    const plan = share?.plan ?? checkedPlan(this, props, this.naming);
    this.skipped = plan.skipped;
    const isPartition = share && !share.furnishes;
    for (const warning of isPartition ? [] : warningsOf(plan, props)) Annotations.of(this).addWarning(warning);

    const furniture = new Furniture(this, this.naming, props, isPartition ? ALL_EXISTING : props.existing);
    for (const blueprint of share?.furnishes ?? []) furniture.for(blueprint);

    const records = Records.of(this);
    for (const blueprint of plan.blueprints) {
      this.addVm(blueprint, furniture);
      records.add(this.naming.vm(blueprint.spec.id), blueprint);
    }
    this.guard(plan);
    this.addStateChanges(plan);
    this.addAntiAffinityRules(plan);
    this.addAnsibleInventory(plan);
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
    const reason = !skipped ? "" : skipped.reason === "invalid" ? " It is invalid." : ` It is ${skipped.status}.`;
    throw new UserError(`${this.node.path} has no VM ${id}.${reason}`);
  }

  private addVm(blueprint: Blueprint, furniture: Furniture): void {
    const { spec, placement, importPath, options } = blueprint;
    const resourceName = this.naming.vm(spec.id);
    const surroundings = {
      resourceName,
      lookups: this.lookupsIn(placement.datacenter),
      furnishings: furniture.for(blueprint),
    };
    const vm = new Vm(this, `vm-${spec.id}`, vmPropsOf(blueprint, this.props, surroundings));
    if (importPath !== undefined) {
      new Blocks(vm, "adoption", () => adoptionBlocks(resourceName, importPath, this.props.provider));
      vm.resource.lifecycle?.postcondition?.push(adoptedAsItRuns(resourceName, options.hardware));
    }
    this.byId.set(spec.id, vm);
    this.props.customize?.(vm, spec);
  }

  private lookupsIn(datacenter = ""): Lookups {
    const lookups = this.lookups.get(datacenter) ?? new Lookups(this, datacenter, this.props);
    this.lookups.set(datacenter, lookups);
    return lookups;
  }

  private guard({ blueprints, decommissioned, forgotten }: FleetPlan): void {
    const { protect = true, releasedDisks = [] } = this.props;
    const guard = Guard.of(this);
    const keys = blueprints.map((blueprint) => guardKeys(this.naming.vm(blueprint.spec.id), blueprint));
    guard[protect ? "protect" : "release"](keys.flatMap(({ staying }) => staying));
    guard.release(keys.flatMap(({ leaving }) => leaving));
    guard.release(decommissioned.flatMap((vm) => departureKeys(this.naming.vm(vm.id), vm, releasedDisks, "destroyed")));
    guard.release(forgotten.flatMap((vm) => departureKeys(this.naming.vm(vm.id), vm, releasedDisks, "forgotten")));
  }

  private addStateChanges({ blueprints, decommissioned, forgotten }: FleetPlan): void {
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

  private addAntiAffinityRules({ blueprints }: FleetPlan): void {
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

  private addAnsibleInventory({ blueprints }: FleetPlan): void {
    const byDefault = this.hasLocalProvider && `${this.naming.prefix}ansible-inventory.json`;
    const filename = this.props.ansibleInventory ?? byDefault;
    if (filename === false) return;
    const content = ansibleInventory(blueprints, (id) => this.uuidOf(id));
    const config = { filename: literal(filename), content, filePermission: "0644" };
    this.naming.pin(["ansible-inventory"], (id) => new AnsibleFile(this, id, config));
  }

  private uuidOf(id: number): string {
    return `\${${this.naming.vmAddress(id)}.uuid}`;
  }
}
