import { DataVsphereDistributedVirtualSwitch } from "@cdktf/provider-vsphere/lib/data-vsphere-distributed-virtual-switch";
import { Construct } from "constructs";
import { lookupConfig, type LookupProps } from "./lookup";

/** The switch of a port group: a {@link Switch}, `Switch.STANDARD`, or what `Switch.fromId` gives. */
export interface ISwitch {
  /**
   * A distributed switch's UUID.
   * @default - it is the hosts' standard switches
   */
  readonly switchId?: string;
}

/** A distributed switch that vCenter already has. */
export class Switch extends Construct implements ISwitch {
  /** Any standard switch. vCenter shows the hosts' port groups of one name as one network. */
  static readonly STANDARD: ISwitch = {};

  /** Wraps what another construct or stack made. */
  static fromId(switchId: string): ISwitch {
    return { switchId };
  }

  /** The switch's UUID. A token until the plan. */
  readonly switchId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    this.switchId = new DataVsphereDistributedVirtualSwitch(this, "Default", lookupConfig(this, props)).id;
  }
}
