import type { DiscoveredNic, DiscoveredPortGroup } from "../../vcenter/discovery";
import type { VmCheck } from "../checks/vm-check";
import type { InterfaceRecord, VlanRecord } from "../records";

export interface Wiring {
  readonly network?: string;
  readonly switch?: string;
}

/** Where a NIC that runs belongs. `isKept` says that NetBox names no port group for it, only a VLAN at most. */
export function wiringOf(
  check: VmCheck,
  record: InterfaceRecord,
  said: Wiring,
  nic: DiscoveredNic,
): Wiring & { readonly isKept: boolean } {
  const { datacenters = [] } = check.rules.discovery ?? {};
  const portGroups = datacenters.find(({ name }) => name === check.machine?.datacenter)?.portGroups ?? [];
  const isKept =
    said.network === undefined ||
    (said.network !== nic.portGroup && describes(vlanCalled(said.network, record), nic, portGroups));
  if (!isKept && said.network !== nic.portGroup) return { ...said, isKept };

  const isUnique = portGroups.filter(({ name }) => name === nic.portGroup).length < 2;
  const runningSwitch = isUnique ? undefined : (nic.switch ?? "vSwitch0");
  return { network: nic.portGroup, switch: isKept ? runningSwitch : (said.switch ?? runningSwitch), isKept };
}

function vlanCalled(name: string, { untaggedVlan, addresses }: InterfaceRecord): VlanRecord | undefined {
  const ofPrefixes = addresses.flatMap(({ prefixes }) => prefixes.map(({ vlan }) => vlan));
  return [untaggedVlan, ...ofPrefixes].find((vlan) => vlan?.name === name);
}

/** Whether the NIC is in this VLAN already, as far as can be told. A host's port group is often left untagged. */
function describes(
  vlan: VlanRecord | undefined,
  nic: DiscoveredNic,
  portGroups: readonly DiscoveredPortGroup[],
): boolean {
  if (!vlan) return false;
  const tag = portGroups.find(({ id }) => id === nic.portGroupId)?.vlan;
  if (typeof tag === "number" && tag > 0 && vlan.vid !== undefined) return tag === vlan.vid;
  return !portGroups.some(({ name }) => name === vlan.name);
}
