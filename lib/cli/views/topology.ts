import type { InspectedVm } from "../../fleet/inspection";
import { didYouMean } from "../../input/spelling";
import { UserError } from "../../user-error";

/** Something in vCenter. Names repeat between datacenters and between switches, and keys do not. */
export interface Place {
  readonly key: string;
  readonly name: string;
  readonly label: string;
}

export interface Attachment extends Place {
  readonly switch: Place;
}

/** A VM, and what it is joined to. */
export interface VmNode {
  readonly id: number;
  readonly name: string;
  readonly cluster: Place;
  /** Each once, in the order of their keys. */
  readonly networks: readonly Attachment[];
}

export interface Choice {
  readonly cluster?: string;
  readonly network?: string;
}

/** In the order of NetBox's ids. */
export function topologyOf(vms: readonly InspectedVm[]): VmNode[] {
  const spansDatacenters = new Set(vms.map(({ placement }) => placement.datacenter)).size > 1;
  const nodes = vms.map(({ spec, placement: { datacenter, cluster, host }, interfaces }): VmNode => {
    const place = (kind: string, name: string | undefined): Place => {
      const label = name === undefined ? `No ${kind.toLowerCase()} given` : `${kind} ${name}`;
      const suffix = spansDatacenters && datacenter ? ` in ${datacenter}` : "";
      return { key: JSON.stringify([datacenter, kind, name]), name: name ?? "", label: label + suffix };
    };
    const networks = interfaces.map(({ network, switch: switchName }) => {
      const parent = place("Switch", switchName);
      return { key: parent.key + network, name: network, label: network, switch: parent };
    });
    const compute = host === undefined ? place("Cluster", cluster) : place("Host", host);
    return { id: spec.id, name: spec.name, cluster: compute, networks: distinct(networks) };
  });
  return nodes.sort((a, b) => a.id - b.id);
}

export function chooseNodes(nodes: readonly VmNode[], { cluster, network }: Choice): readonly VmNode[] {
  const inCluster = having(nodes, "cluster", cluster, (node) => [node.cluster]);
  return having(inCluster, "network", network, (node) => node.networks);
}

/** Each once, in the order of their keys. */
export function distinct<T extends Place>(places: readonly T[]): T[] {
  return [...new Map(places.map((place) => [place.key, place])).values()].sort((a, b) => (a.key < b.key ? -1 : 1));
}

function having(
  nodes: readonly VmNode[],
  kind: string,
  wanted: string | undefined,
  placesOf: (node: VmNode) => readonly Place[],
): readonly VmNode[] {
  if (wanted === undefined) return nodes;
  const chosen = nodes.filter((node) => placesOf(node).some(({ name }) => name === wanted));
  if (chosen.length > 0) return chosen;
  const names = distinct(nodes.flatMap(placesOf)).map(({ name }) => name);
  const advice = didYouMean(wanted, names) || " Give its name in vCenter.";
  throw new UserError(`No VM to be drawn has the ${kind} "${wanted}".${advice}`);
}
