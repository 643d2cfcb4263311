import { DataVsphereResourcePool } from "@cdktf/provider-vsphere/lib/data-vsphere-resource-pool";
import { Construct } from "constructs";
import { storedName } from "../vsphere-name";
import type { ICompute } from "./cluster";
import { lookupConfig, type LookupProps } from "./lookup";
import { literal } from "./text/literal";

/** Finds a resource pool by its name, directly below its parent. */
export interface ResourcePoolProps extends LookupProps {
  /** The cluster, host or pool that holds it. */
  readonly parent: ICompute;
}

/** A resource pool that vCenter already has. */
export class ResourcePool extends Construct implements ICompute {
  /** Its managed object id, such as `resgroup-56`. A token until the plan. */
  readonly resourcePoolId: string;
  /** The id of its parent's cluster. Absent on a standalone host. */
  readonly clusterId?: string;
  /** The id of its parent's host. Absent where DRS picks the host. */
  readonly hostId?: string;

  constructor(scope: Construct, id: string, props: ResourcePoolProps) {
    super(scope, id);
    this.resourcePoolId = new DataVsphereResourcePool(this, "Default", {
      ...lookupConfig(this, props),
      // Below a parent the provider compares names, and reads no pattern.
      name: literal(storedName(props.name)),
      parentResourcePoolId: props.parent.resourcePoolId,
    }).id;
    this.clusterId = props.parent.clusterId;
    this.hostId = props.parent.hostId;
  }
}
