import { didYouMean } from "../../input/spelling";
import { DISCOVER_AGAIN } from "../../inventory/running/match";
import type { InterfaceSpec } from "../../inventory/vm-spec";
import type { DiscoveredDatacenter, Discovery } from "../../vcenter/discovery";
import { segmentsOf, storedName } from "../../vsphere-name";
import type { Draft } from "../draft";
import type { FleetSettings } from "../settings";
import { looksLikeToken } from "../token-markers";

type Named = readonly { readonly name: string }[];

export function datacenterCalled({ datacenters }: Discovery, name = ""): DiscoveredDatacenter | undefined {
  return datacenters.find((one) => [one.name, one.path, one.path.slice(1)].includes(name));
}

/** Says that vCenter has nothing of this name, unless it has. A token's value is not known before the plan. */
export function unknownName(kind: string, name: string | undefined, known: Named, place: string): string[] {
  if (!name || looksLikeToken(name) || known.some((one) => one.name === name)) return [];
  const names = known.map((one) => one.name);
  const listed = names.length > 0 && names.length <= 5 ? ` It has ${names.map(quoted).join(", ")}.` : "";
  return [
    `${place} has no ${kind} ${quoted(name)}.${didYouMean(name, names) || listed} ` +
      `Correct the name or, if it is new, ${DISCOVER_AGAIN}.`,
  ];
}

/** Finds the names whose lookup would fail the plan. What the props supply themselves is not looked up. */
export function nameProblems(draft: Draft, discovery: Discovery, settings: FleetSettings): string[] {
  const { spec, placement, interfaces, rescue } = draft;
  const policies = discovery.storagePolicies?.map((name) => ({ name }));
  const problems = [placement, ...spec.disks].flatMap(({ storagePolicy }) =>
    policies ? unknownName("storage policy", storagePolicy, policies, "vCenter") : [],
  );
  const datacenter = datacenterCalled(discovery, placement.datacenter);
  if (!datacenter)
    return [...unknownName("datacenter", placement.datacenter, discovery.datacenters, "vCenter"), ...problems];

  const datastores = [placement, ...spec.disks, rescue].map((user) => unlessIn(settings.datastores, user?.datastore));
  problems.push(
    ...computeProblems(draft, datacenter, settings),
    ...unknownName("datastore cluster", placement.datastoreCluster, datacenter.datastoreClusters, datacenter.name),
    ...datastores.flatMap((name) => unknownName("datastore", name, datacenter.datastores, datacenter.name)),
    ...interfaces.flatMap((nic) => networkProblems(nic, datacenter, settings)),
  );
  return [...new Set(problems)];
}

function computeProblems({ placement }: Draft, datacenter: DiscoveredDatacenter, settings: FleetSettings): string[] {
  const { host, resourcePool = "" } = placement;
  const name = host ?? unlessIn(settings.clusters, placement.cluster);
  const clusters = datacenter.clusters.filter(({ standalone }) => host !== undefined || !standalone);
  const cluster = clusters.find((one) => (host ? one.hosts : [one]).some((named) => named.name === name));
  if (!cluster) {
    const known = host ? clusters.flatMap(({ hosts }) => hosts) : clusters;
    return unknownName(host ? "host" : "cluster", name, known, datacenter.name);
  }
  const pools = cluster.pools.filter(({ path }) => path).map(({ path }) => ({ name: path }));
  return unknownName("resource pool", segmentsOf(resourcePool).map(storedName).join("/"), pools, cluster.name);
}

function networkProblems(nic: InterfaceSpec, datacenter: DiscoveredDatacenter, settings: FleetSettings): string[] {
  const { network, switch: switchName } = nic;
  const isSupplied = [network, `${switchName}/${network}`].some((key) => !unlessIn(settings.networks, key));
  if (isSupplied) return [];
  if (switchName === undefined) {
    const namesakes = datacenter.portGroups.filter(({ name }) => name === network);
    if (namesakes.length < 2) return unknownName("port group", network, datacenter.portGroups, datacenter.name);
    const switches = namesakes.map((group) => quoted(group.switch ?? "vSwitch0")).join(" or ");
    return [`${datacenter.name} has several port groups ${quoted(network)}. Set vmware_switch to ${switches}.`];
  }
  if (!unlessIn(settings.switches, switchName))
    return unknownName("port group", network, datacenter.portGroups, datacenter.name);
  const isStandard = /^vSwitch\d+$/.test(switchName);
  const onSwitch = datacenter.portGroups.filter((group) => group.switch === (isStandard ? undefined : switchName));
  if (isStandard || onSwitch.length > 0) return unknownName("port group", network, onSwitch, switchName);
  const switches = [...new Set(datacenter.portGroups.flatMap((group) => group.switch ?? []))].map((name) => ({ name }));
  return unknownName("switch", switchName, switches, datacenter.name);
}

function unlessIn(supplied: object | undefined, name: string | undefined): string | undefined {
  return supplied && name !== undefined && Object.hasOwn(supplied, name) ? undefined : name;
}

function quoted(name: string): string {
  return JSON.stringify(name);
}
