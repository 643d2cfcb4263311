import { DataVsphereStoragePolicy } from "@cdktf/provider-vsphere/lib/data-vsphere-storage-policy";
import type { Construct } from "constructs";
import { identifier } from "../../fleet/identifier";
import type { InterfaceSpec, Placement } from "../../inventory/vm-spec";
import { segmentsOf } from "../../vsphere-name";
import { Cluster, StandaloneHost, type ICompute } from "../cluster";
import { Datastore, DatastoreCluster, type IDatastore, type IDatastoreCluster } from "../datastore";
import type { LookupProps } from "../lookup";
import { Network, type INetwork } from "../network";
import { ResourcePool } from "../resource-pool";
import { Switch, type ISwitch } from "../switch";
import { Template, type ITemplate, type TemplateName } from "../template";
import { literal } from "../text/literal";
import type { FleetProps } from "./fleet-props";

/** Turns the names in one datacenter into constructs, with one lookup for each distinct object. */
export class Lookups {
  private readonly made = new Map<string, unknown>();

  constructor(
    private readonly scope: Construct,
    private readonly datacenter: string,
    private readonly props: FleetProps,
  ) {}

  compute({ cluster = "", host, resourcePool = "" }: Placement): ICompute {
    const path = host ? ["host", host] : ["cluster", cluster];
    let parent: ICompute = host
      ? this.once(path, (id) => new StandaloneHost(this.scope, id, this.named(host)))
      : (own(this.props.clusters, cluster) ??
        this.once(path, (id) => new Cluster(this.scope, id, this.named(cluster))));
    for (const name of segmentsOf(resourcePool)) {
      path.push(name);
      parent = this.once(path, (id) => new ResourcePool(this.scope, id, { ...this.named(name), parent }));
    }
    return parent;
  }

  storage({ datastore = "", datastoreCluster: name }: Placement): IDatastore | IDatastoreCluster {
    if (!name) return this.datastore(datastore);
    return this.once(["datastore-cluster", name], (id) => new DatastoreCluster(this.scope, id, this.named(name)));
  }

  datastore(name: string): IDatastore {
    return (
      own(this.props.datastores, name) ??
      this.once(["datastore", name], (id) => new Datastore(this.scope, id, this.named(name)))
    );
  }

  storagePolicyId(name: string): string {
    return this.once(
      ["storage-policy", name],
      (id) => new DataVsphereStoragePolicy(this.scope, id, { name: literal(name), provider: this.props.provider }).id,
    );
  }

  network({ network: name, switch: switchName }: InterfaceSpec): INetwork {
    const { networks } = this.props;
    const path = switchName === undefined ? [name] : [switchName, name];
    return (
      own(networks, path.join("/")) ??
      own(networks, name) ??
      this.once(["network", ...path], (id) => {
        const onSwitch = switchName === undefined ? undefined : this.switch(switchName);
        return new Network(this.scope, id, { ...this.named(name), switch: onSwitch });
      })
    );
  }

  template(template: TemplateName | ITemplate): ITemplate {
    if ("templateId" in template) return template;
    return this.once(["template", template.name], (id) => new Template(this.scope, id, this.named(template.name)));
  }

  private switch(name: string): ISwitch {
    const given = own(this.props.switches, name) ?? (/^vSwitch\d+$/.test(name) ? Switch.STANDARD : undefined);
    return given ?? this.once(["switch", name], (id) => new Switch(this.scope, id, this.named(name)));
  }

  private named(name: string): LookupProps {
    return { name, datacenter: this.datacenter, provider: this.props.provider };
  }

  private once<T>(path: readonly string[], make: (id: string) => T): T {
    const key = path.join("\0");
    if (!this.made.has(key)) this.made.set(key, make(identifier(this.datacenter, ...path)));
    return this.made.get(key) as T;
  }
}

// A port group may well be called "constructor".
function own<T>(byName: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return byName && Object.hasOwn(byName, name) ? byName[name] : undefined;
}
