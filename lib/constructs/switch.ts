import { DataVsphereDistributedVirtualSwitch } from "@cdktf/provider-vsphere/lib/data-vsphere-distributed-virtual-switch";
import { Construct } from "constructs";
import { lookupConfig, type LookupProps } from "./lookup";

export interface ISwitch {
  /** A distributed switch's UUID. Absent for the hosts' standard switches. */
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

  readonly switchId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    this.switchId = new DataVsphereDistributedVirtualSwitch(this, "Default", lookupConfig(this, props)).id;
  }
}
