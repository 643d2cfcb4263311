import { DataVsphereDatastore } from "@cdktf/provider-vsphere/lib/data-vsphere-datastore";
import { DataVsphereDatastoreCluster } from "@cdktf/provider-vsphere/lib/data-vsphere-datastore-cluster";
import { Construct } from "constructs";
import { lookupConfig, type LookupProps } from "./lookup";

/** A datastore for a VM or a disk: a {@link Datastore}, or what `Datastore.fromId` gives. */
export interface IDatastore {
  /** Its managed object id, such as `datastore-12`. */
  readonly datastoreId: string;
}

/** A datastore cluster for a VM: a {@link DatastoreCluster}, or what `DatastoreCluster.fromId` gives. */
export interface IDatastoreCluster {
  /** Its managed object id, such as `group-p34`. */
  readonly datastoreClusterId: string;
}

/** A datastore that vCenter already has. */
export class Datastore extends Construct implements IDatastore {
  /** Wraps what another construct or stack made. */
  static fromId(datastoreId: string): IDatastore {
    return { datastoreId };
  }

  /** Its managed object id, such as `datastore-12`. A token until the plan. */
  readonly datastoreId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    this.datastoreId = new DataVsphereDatastore(this, "Default", lookupConfig(this, props)).id;
  }
}

/** A datastore cluster with Storage DRS, which picks the datastore of each disk. */
export class DatastoreCluster extends Construct implements IDatastoreCluster {
  /** Wraps what another construct or stack made. */
  static fromId(datastoreClusterId: string): IDatastoreCluster {
    return { datastoreClusterId };
  }

  /** Its managed object id, such as `group-p34`. A token until the plan. */
  readonly datastoreClusterId: string;

  constructor(scope: Construct, id: string, props: LookupProps) {
    super(scope, id);
    this.datastoreClusterId = new DataVsphereDatastoreCluster(this, "Default", lookupConfig(this, props)).id;
  }
}
