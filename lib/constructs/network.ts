import { DataVsphereNetwork } from "@cdktf/provider-vsphere/lib/data-vsphere-network";
import { Construct } from "constructs";
import { lookupConfig, type LookupProps } from "./lookup";
import type { ISwitch } from "./switch";

/** A port group for a NIC: a {@link Network}, or what `Network.fromId` gives. */
export interface INetwork {
  /** Its managed object id, such as `dvportgroup-45` or `network-13`. */
  readonly networkId: string;
}

/** Finds a port group that vCenter already has. */
export interface NetworkProps extends LookupProps {
  /**
   * Tells apart port groups that share a name.
   * @default - the name must be unique in the datacenter
   */
  readonly switch?: ISwitch;
}

/** A distributed or standard port group that vCenter already has. */
export class Network extends Construct implements INetwork {
  /** Wraps what another construct or stack made, such as a `DistributedPortGroup`. */
  static fromId(networkId: string): INetwork {
    return { networkId };
  }

  /** Its managed object id, such as `dvportgroup-45`. A token until the plan. */
  readonly networkId: string;

  constructor(scope: Construct, id: string, props: NetworkProps) {
    super(scope, id);
    const isStandard = props.switch !== undefined && props.switch.switchId === undefined;
    this.networkId = new DataVsphereNetwork(this, "Default", {
      ...lookupConfig(this, props),
      distributedVirtualSwitchUuid: props.switch?.switchId,
      filter: isStandard ? [{ networkType: "Network" }] : undefined,
    }).id;
  }
}
