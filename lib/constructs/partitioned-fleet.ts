import { Annotations, DefaultTokenResolver, StringConcat, TerraformStack, Tokenization } from "cdktf";
import { Construct } from "constructs";
import { z } from "zod";
import type { Blueprint } from "../fleet/blueprint";
import { isDryRun } from "../fleet/inspection";
import { assign, type Assignment } from "../fleet/partitions/assignment";
import { homesOf } from "../fleet/partitions/ledger";
import { DEFAULT_LEDGER, readLedger, writeLedger } from "../fleet/partitions/ledger-file";
import { stackNameOf, type PartitionKey } from "../fleet/partitions/partition-key";
import { UserError } from "../user-error";
import { Naming } from "./fleet/naming";
import { checkFleetProps } from "./fleet/prop-schemas";
import { approve, settleProps } from "./fleet/settle";
import type { FleetShare } from "./fleet/share";
import { guardTags } from "./fleet/tag-guard";
import { FleetStack, STACK_PROPS, type FleetStackProps } from "./fleet-stack";
import { PartitionReuse } from "./partition-reuse";
import type { Vm } from "./vm/vm";

/** The props that every stack of the fleet gets, and how the VMs are divided among them. */
export interface PartitionedFleetProps extends FleetStackProps {
  /** What decides a VM's stack, such as `"cluster"` or `{ idRange: 100 }`. */
  readonly partitionBy: PartitionKey;
  /** The file that records which stack holds each VM. Synthesis adds to it. @default "partitions.json" */
  readonly ledger?: string;
  /** The names of the partitions' stacks to synthesize. The shared stack always is. @default - all */
  readonly only?: readonly string[];
}

const OWN_PROPS = { partitionBy: z.unknown(), ledger: z.string(), only: z.array(z.string()) };

/** One inventory as several {@link FleetStack}s, named `<id>-<key>`, each with a state and a lock of its own. */
export class PartitionedFleet extends Construct {
  /** Named `<id>`. It makes what partitions have in common: folders, tags, attributes and uploaded templates. */
  readonly shared: FleetStack;

  /** A partition whose output is reused is made only if the app asks for it. */
  private readonly stacks = new Map<string, FleetStack | (() => FleetStack)>();
  private readonly reuse: PartitionReuse;
  private assignment!: Assignment;
  private templates!: FleetShare["templates"];

  constructor(
    scope: Construct,
    private readonly id: string,
    private readonly props: PartitionedFleetProps,
  ) {
    // The stacks stand beside it: `cdktf deploy` finds the stack that another depends on only at the top of the app.
    super(scope, `${id} partitions`);
    checkFleetProps(id, props, { ...STACK_PROPS, ...OWN_PROPS });
    const common = Object.fromEntries(
      Object.entries(props).filter(([name]) => !(name in OWN_PROPS)),
    ) as FleetStackProps;
    this.shared = new FleetStack(scope, id, {
      ...common,
      ansibleInventory: false,
      share: (fleet) => this.settle(fleet),
    });
    const { ledger, partOf } = this.assignment;
    this.reuse = new PartitionReuse(common);
    for (const name of this.chosen(Object.keys(ledger.stacks).sort())) {
      const settled = partOf(name);
      const make = (): FleetStack => {
        const stack = new FleetStack(scope, name, { ...common, share: () => ({ settled, templates: this.templates }) });
        stack.addDependency(this.shared);
        return stack;
      };
      this.stacks.set(name, this.reuse.canSkip(name, settled) ? make : make());
    }
    this.exportTemplates();

    const waiting = Object.keys(ledger.moving);
    if (waiting.length > 0) {
      Annotations.of(this.shared).addWarning(
        `The partition of VM ${waiting.join(", ")} has changed, and the guard stops the old one's plan. ` +
          "Undo the change, or run `netbox-vsphere partitions hand-over`.",
      );
    }
    if (!isDryRun()) this.recordOnSynthesis();
  }

  /** In the order of their names. */
  get partitions(): readonly FleetStack[] {
    this.reuse.turnOff();
    return [...this.stacks].map(([name, known]) => {
      const stack = typeof known === "function" ? known() : known;
      this.stacks.set(name, stack);
      return stack;
    });
  }

  /** The VM with this id in NetBox, in whichever partition it is. */
  vm(id: number): Vm {
    const home = homesOf(this.assignment.ledger).get(id);
    return (this.partitions.find(({ node }) => node.id === home) ?? this.shared).fleet.vm(id);
  }

  private get ledgerFile(): string {
    return this.props.ledger ?? DEFAULT_LEDGER;
  }

  private recordOnSynthesis(): void {
    const { synthesizer } = this.shared;
    this.shared.synthesizer = {
      synthesize: (session) => {
        synthesizer.synthesize(session);
        writeLedger(this.ledgerFile, this.assignment.ledger);
        this.reuse.report(this, this.shared);
      },
    };
  }

  /** Settles the whole fleet at once, and gives the shared stack its part. */
  private settle(sharedFleet: Construct): FleetShare {
    const { id } = this;
    const recorded = readLedger(this.ledgerFile);
    if ((recorded.fleet ?? id) !== id) {
      throw new UserError(
        `${this.ledgerFile} is the ledger of "${recorded.fleet}". Give "${id}" that id, or a \`ledger\` of its own.`,
      );
    }
    const { settled: whole, settings, templates } = settleProps(sharedFleet, this.props);
    this.templates = templates;
    const stackOf = (blueprint: Blueprint): string => stackNameOf(id, this.props.partitionBy, blueprint);
    this.assignment = assign(whole, { ...recorded, fleet: id }, stackOf);

    const problems = [...this.assignment.problems];
    const [waiting] = Object.keys(this.assignment.ledger.moving);
    if (waiting && this.props.protect === false) {
      problems.push({
        message:
          `The partition of VM ${waiting} has changed, which would destroy it. Turn \`protect\` on. ` +
          "Then undo the change, or run `netbox-vsphere partitions hand-over`.",
      });
    }
    const settled = {
      ...whole,
      problems: [...problems, ...whole.problems],
      failed: whole.failed || problems.length > 0,
    };
    const naming = new Naming(sharedFleet);
    approve(settled, settings, (blueprint) => ({
      stack: stackOf(blueprint),
      address: naming.vmAddress(blueprint.spec.id),
    }));
    const { vsphereTags, existing, protect = true } = this.props;
    if (vsphereTags && !existing?.tags && protect) guardTags(sharedFleet, settled, homesOf(recorded).keys());
    return {
      templates,
      settled: { ...this.assignment.partOf(id), problems: settled.problems },
      makesObjectsOf: settled,
    };
  }

  private chosen(names: readonly string[]): string[] {
    const { only = names } = this.props;
    const unknown = only.filter((name) => !names.includes(name) && name !== this.id);
    if (unknown.length > 0)
      throw new UserError(`\`only\` names ${unknown.join(", ")}. The stacks are ${names.join(", ")}.`);
    return names.filter((name) => only.includes(name) && name !== this.id);
  }

  /** cdktf exports a value only when another stack reads it, so the shared stack's outputs would vary with `only`. */
  private exportTemplates(): void {
    const reader = new TerraformStack(this, "_reader");
    const options = { scope: reader, preparing: true, resolver: new DefaultTokenResolver(new StringConcat()) };
    for (const template of this.templates.values()) {
      if (!("templateId" in template)) continue;
      const { templateId, guestId, firmware, secureBoot, scsiType, thinProvisioned, eagerlyScrub } = template;
      Tokenization.resolve(
        [
          templateId,
          guestId,
          firmware,
          secureBoot,
          scsiType,
          thinProvisioned,
          eagerlyScrub,
          template.logging,
          template.tpm,
        ],
        options,
      );
    }
    this.node.tryRemoveChild(reader.node.id);
  }
}
