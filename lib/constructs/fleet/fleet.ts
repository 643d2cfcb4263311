import { Annotations, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import type { Blueprint } from "../../fleet/blueprint";
import { holdNotices, mayBeUnbuilt } from "../../fleet/hold";
import type { SettledFleet } from "../../fleet/settle";
import { withoutTokens } from "../../fleet/token-markers";
import { warningsOf } from "../../fleet/warnings";
import type { SkippedVm } from "../../inventory/inventory";
import { UserError } from "../../user-error";
import { Blocks, forgetBlock, LARGE_STACK_VMS } from "../synthesis";
import { literal } from "../text/literal";
import { namePattern } from "../text/name-pattern";
import { Vm } from "../vm/vm";
import { adoptedAsItRuns, adoptionBlocks, isMachine } from "./adoption";
import { AnsibleFile, ansibleInventory } from "./ansible";
import { addAntiAffinityRules } from "./anti-affinity-rules";
import type { FleetProps } from "./fleet-props";
import { HeldVms } from "./held-vms";
import { Lookups } from "./lookups";
import { loopBlocks } from "./loop";
import { Naming } from "./naming";
import { checkFleetProps } from "./prop-schemas";
import { addSafeguards, type Members } from "./safeguards";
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
  private readonly held?: HeldVms;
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
    for (const warning of isPartition ? [] : warningsOf({ ...settled, ...share.makesObjectsOf }, props))
      Annotations.of(this).addWarning(withoutTokens(warning));

    const sharedObjects = new SharedObjects(this, this.naming, props, isPartition ? ALL_EXISTING : props.existing);
    if (share.makesObjectsOf) sharedObjects.makeFor(share.makesObjectsOf);

    const declared = settled.blueprints.filter((blueprint) => !mayBeUnbuilt(blueprint, props));
    const sketches = [
      ...settled.blueprints.filter((blueprint) => mayBeUnbuilt(blueprint, props)),
      ...settled.held.filter(({ isNew }) => !isNew),
    ];
    const held = (this.held = sketches.length > 0 ? new HeldVms(sketches, this.naming, props) : undefined);
    if (held) new Blocks(this, "held", () => held.blocks());
    for (const blueprint of declared) this.addVm(blueprint, sharedObjects, share);

    // A VM with several NICs from a library item waits for the guard.
    const independent = declared.filter(
      ({ interfaces, template = "" }) => interfaces.length === 1 || !("templateId" in (templates.get(template) ?? {})),
    );
    const members = { settled, declared, held, guessedAt: held?.guessedAt(independent) };
    this.addMetadata(settled);
    addSafeguards(this, members, this.naming, props);
    this.addStateChanges(settled);
    addAntiAffinityRules(this, declared, {
      naming: this.naming,
      props,
      held,
      lookupsIn: (name) => this.lookupsIn(name),
    });
    this.addAnsibleInventory(members);
  }

  /** In the order of their ids in NetBox. Those that `onInvalid: "hold"` holds have no construct. */
  get vms(): readonly Vm[] {
    return [...this.byId.values()];
  }

  /** The VM with this id in NetBox. */
  vm(id: number): Vm {
    const vm = this.byId.get(id);
    if (vm) return vm;
    if (this.held?.sketches.some(({ spec }) => spec.id === id)) {
      throw new UserError(
        `${this.node.path} holds VM ${id}, which is invalid or not active, and so has no construct. ` +
          "Run `netbox-vsphere check` to see why. Code that must work either way can use `customize`.",
      );
    }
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

  private addVm(blueprint: Blueprint, sharedObjects: SharedObjects, { settled, templates }: FleetShare): void {
    const { spec, placement, importPath, importUuid, options } = blueprint;
    const resourceName = this.naming.vm(spec.id);
    const references = {
      resourceName,
      lookups: this.lookupsIn(placement.datacenter),
      template: blueprint.template === undefined ? undefined : templates.get(blueprint.template),
      shared: sharedObjects.for(blueprint),
      inLargeStack: settled.blueprints.length >= LARGE_STACK_VMS,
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
    this.held?.keepFromTwinning(vm, blueprint);
    this.byId.set(spec.id, vm);
    this.props.customize?.(vm, spec);
  }

  private lookupsIn(datacenter = ""): Lookups {
    const lookups = this.lookups.get(datacenter) ?? new Lookups(this, datacenter, this.props);
    this.lookups.set(datacenter, lookups);
    return lookups;
  }

  private addMetadata(settled: SettledFleet): void {
    const metadata = StackMetadata.of(this);
    for (const blueprint of settled.blueprints) metadata.add(this.naming.vm(blueprint.spec.id), blueprint);
    for (const vm of settled.held) if (!vm.isNew) metadata.addHeld(this.naming.vm(vm.spec.id), vm);
    for (const notice of holdNotices(settled)) metadata.addNotice(this.naming.vm(notice.id), notice);
  }

  private addStateChanges({ blueprints, held, decommissioned, forgotten }: SettledFleet): void {
    const { fromLoop } = this.props;
    if (fromLoop) {
      const looped = [...blueprints, ...held.filter(({ isNew }) => !isNew)]
        .filter(({ origin }) => origin?.kind === "from-loop")
        .map(({ spec }) => spec);
      const ids = [...looped, ...decommissioned, ...forgotten].map(({ id }) => id);
      new Blocks(this, "from-loop", () => loopBlocks(fromLoop, ids, this.naming));
    }
    if (forgotten.length > 0) {
      new Blocks(this, "forget", () => ({
        removed: forgotten.map(({ id }) => forgetBlock(this.naming.vmAddress(id))),
      }));
    }
  }

  private addAnsibleInventory({ declared, held }: Members): void {
    const byDefault = this.hasLocalProvider && `${this.naming.prefix}ansible-inventory.json`;
    const filename = this.props.ansibleInventory ?? byDefault;
    if (filename === false) return;
    const content = ansibleInventory(declared, this.naming, held);
    const config = { filename: literal(filename), content, filePermission: "0644" };
    this.naming.pin(["ansible-inventory"], (id) => new AnsibleFile(this, id, config));
  }
}
