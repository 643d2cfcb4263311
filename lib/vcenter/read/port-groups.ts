import { shownName } from "../../vsphere-name";
import type { ManagedObject } from "../client/properties";
import type { XmlElement } from "../client/xml";
import type { DiscoveredPortGroup } from "../discovery";
import { byName } from "./sorted";
import { nameOf, type Tree } from "./tree";

type Vlan = DiscoveredPortGroup["vlan"];

/** On a standard switch, this VLAN stands for all of them. */
const EVERY_VLAN = 4095;

/** The networks of one datacenter. */
export class PortGroups {
  readonly all: readonly DiscoveredPortGroup[];
  /** By each way in which a NIC can refer to one. */
  private readonly byKey = new Map<string, DiscoveredPortGroup>();

  constructor(tree: Tree, datacenter: ManagedObject) {
    const own = (...types: string[]): ManagedObject[] =>
      tree.ofType(...types).filter((object) => tree.datacenterOf(object) === datacenter);
    const vlans = standardVlans(own("HostSystem"));

    for (const network of own("Network")) {
      const name = nameOf(network);
      this.add(`name ${name}`, { name, id: network.id, vlan: vlans.get(name) });
    }
    for (const segment of own("OpaqueNetwork")) {
      const key = segment.properties.get("summary")?.textAt("opaqueNetworkId");
      this.add(`segment ${key}`, { name: nameOf(segment), id: segment.id });
    }
    for (const group of own("DistributedVirtualPortgroup")) {
      const config = group.properties.get("config");
      const owner = tree.get(config?.textAt("distributedVirtualSwitch"));
      if (config?.textAt("uplink") === "true") continue;
      const found = {
        name: nameOf(group),
        id: group.id,
        switch: owner && nameOf(owner),
        vlan: distributedVlan(config),
      };
      this.add(`key ${config?.textAt("key")}`, found);
    }
    this.all = byName(new Set(this.byKey.values()));
  }

  /** The one that a NIC's backing names. */
  behind(backing: XmlElement | undefined): DiscoveredPortGroup | undefined {
    const keys = [
      backing?.at("port") && `key ${backing.textAt("port.portgroupKey")}`,
      backing?.at("opaqueNetworkId") && `segment ${backing.textAt("opaqueNetworkId")}`,
      backing?.textAt("network"),
      backing?.at("deviceName") && `name ${shownName(backing.textAt("deviceName") ?? "")}`,
    ];
    return keys.map((key) => this.byKey.get(key ?? "")).find(Boolean);
  }

  private add(key: string, portGroup: DiscoveredPortGroup): void {
    this.byKey.set(key, portGroup).set(portGroup.id, portGroup);
  }
}

/** Each host has a port group of its own, and vCenter shows those of one name as one network. */
function standardVlans(hosts: readonly ManagedObject[]): Map<string, Vlan> {
  const vlans = new Map<string, Vlan>();
  for (const group of hosts.flatMap(({ properties }) => properties.get("config.network.portgroup")?.children ?? [])) {
    const name = shownName(group.textAt("spec.name") ?? "");
    const id = Number(group.textAt("spec.vlanId") ?? 0);
    const vlan = id === EVERY_VLAN ? "trunk" : id;
    vlans.set(name, vlans.has(name) && vlans.get(name) !== vlan ? undefined : vlan);
  }
  return vlans;
}

function distributedVlan(config: XmlElement | undefined): Vlan {
  const spec = config?.at("defaultPortConfig.vlan");
  if (config?.textAt("backingType") === "nsx") return undefined;
  if (spec?.type.endsWith("TrunkVlanSpec")) return "trunk";
  return spec?.type.endsWith("VlanIdSpec") ? Number(spec.textAt("vlanId") ?? 0) : undefined;
}
