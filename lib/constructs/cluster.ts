import { DataVsphereComputeCluster } from "@cdktf/provider-vsphere/lib/data-vsphere-compute-cluster";
import { DataVsphereHost } from "@cdktf/provider-vsphere/lib/data-vsphere-host";
import { Construct } from "constructs";
import { lookupConfig, type LookupProps } from "./lookup";

/** Where a VM runs: a cluster, a standalone host, or a resource pool of either. */
export interface ICompute {
  /** The managed object id of the pool that the VM goes in. For a cluster or a host, that is its root pool. */
  readonly resourcePoolId: string;
  /**
   * The managed object id of the cluster, which anti-affinity rules need.
   * @default - it is a standalone host
   */
  readonly clusterId?: string;
  /**
   * The managed object id of the host that the VM runs on.
   * @default - DRS picks the host
   */
  readonly hostId?: string;
}

/** A compute cluster that vCenter already has. */
export class Cluster extends Construct implements ICompute {
  /** Wraps what another construct or stack made, such as a `ComputeCluster`. */
  static fromAttributes(cluster: { readonly id: string; readonly resourcePoolId: string }): ICompute {
    return { clusterId: cluster.id, resourcePoolId: cluster.resourcePoolId };
  }

  /** Its managed object id, such as `domain-c7`. A token until the plan. */
  readonly clusterId: string;
  /** The managed object id of its root pool. */
  readonly resourcePoolId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    const found = new DataVsphereComputeCluster(this, "Default", lookupConfig(this, props));
    this.clusterId = found.id;
    this.resourcePoolId = found.resourcePoolId;
  }
}

/** A host that vCenter manages outside any cluster. */
export class StandaloneHost extends Construct implements ICompute {
  /** Its managed object id, such as `host-21`. A token until the plan. */
  readonly hostId: string;
  /** The managed object id of its root pool. */
  readonly resourcePoolId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    const found = new DataVsphereHost(this, "Default", lookupConfig(this, props));
    this.hostId = found.id;
    this.resourcePoolId = found.resourcePoolId;
  }
}
