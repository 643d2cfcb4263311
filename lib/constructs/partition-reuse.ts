import { Aspects, TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { offeredPartitions, partitionDigest, reportPartitions } from "../fleet/partitions/reuse";
import type { SettledFleet } from "../fleet/settle";
import { ownPackage } from "../own-package";
import type { FleetStackProps } from "./fleet-stack";

/** Knows which partitions `plan --changed` still has the output of. In any other synthesis there are none. */
export class PartitionReuse {
  private readonly offered = offeredPartitions();
  private readonly digests: Record<string, string> = {};
  private common?: string;
  private isOff: boolean;

  constructor(private readonly props: FleetStackProps) {
    this.isOff = this.offered === undefined || props.customize !== undefined;
  }

  canSkip(stack: string, part: SettledFleet): boolean {
    if (this.isOff) return false;
    this.common ??= JSON.stringify([ownPackage().version, { ...this.props, inventory: undefined }], comparable);
    this.digests[stack] = partitionDigest(part, this.common);
    return this.digests[stack] === this.offered?.[stack];
  }

  /** For when the user's code gets hold of a partition: what it does to one is in no digest. */
  turnOff(): void {
    this.isOff = true;
  }

  /** An aspect may do anything, and another stack exports a value only while a partition that reads it is made. */
  report(fleet: Construct, shared: TerraformStack): void {
    if (this.isOff) return;
    const isOwn = (stack: TerraformStack): boolean => stack === shared || stack.node.id in this.digests;
    const hasOthers = fleet.node.root.node.findAll().some((each) => TerraformStack.isStack(each) && !isOwn(each));
    const hasAspects = fleet.node.scopes.some((scope) => Aspects.of(scope).all.length > 0);
    if (!hasOthers && !hasAspects) reportPartitions(this.digests);
  }
}

function comparable(_key: string, value: unknown): unknown {
  if (typeof value === "function" || value instanceof RegExp) return String(value);
  if (Construct.isConstruct(value)) return value.node.path;
  return value instanceof Map || value instanceof Set ? [...value] : value;
}
