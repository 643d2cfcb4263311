import { counted } from "./terminal-text";
import { distinct, type Place, type VmNode } from "./topology";

/** From the finest to the coarsest. */
export const DETAILS = ["vms", "groups", "clusters", "switches"] as const;
export type Detail = (typeof DETAILS)[number];

/** About what fits on a screen. */
const READABLE = { boxes: 60, links: 100 };
const NAMES_IN_A_GROUP = 3;

export interface Box {
  readonly key: string;
  readonly kind: "compute" | "network";
  readonly title: string;
  readonly notes?: readonly string[];
  /** The cluster or switch that is drawn around it. */
  readonly frame?: Place;
}

export interface Link {
  readonly from: string;
  readonly to: string;
  readonly label?: string;
}

export interface Diagram {
  readonly detail: Detail;
  readonly boxes: readonly Box[];
  readonly links: readonly Link[];
}

/** @param detail By default, the finest that is readable. */
export function diagramOf(nodes: readonly VmNode[], detail?: Detail): Diagram {
  if (detail) return draw(nodes, detail);
  for (const finer of DETAILS.slice(0, -1)) {
    const diagram = draw(nodes, finer);
    if (diagram.boxes.length <= READABLE.boxes && diagram.links.length <= READABLE.links) return diagram;
  }
  return draw(nodes, "switches");
}

type Group = readonly [VmNode, ...VmNode[]];

function draw(nodes: readonly VmNode[], detail: Detail): Diagram {
  const showsVms = detail === "vms" || detail === "groups";
  const targetsOf = ({ networks }: VmNode): readonly Place[] =>
    detail === "switches" ? distinct(networks.map((network) => network.switch)) : networks;
  const groups = [...groupBy(nodes, (node) => groupKey(node, detail))];

  const compute = groups.map(([key, vms]): Box => {
    const [{ cluster }] = vms;
    if (showsVms) return { key, kind: "compute", ...captionOf(vms), frame: cluster };
    return { key, kind: "compute", title: cluster.label, notes: [counted(vms.length, "VM")] };
  });
  const links = groups.flatMap(([from, vms]) =>
    [...groupBy(vms.flatMap(targetsOf), ({ key }) => key)].map(([to, { length }]) => ({
      from,
      to,
      label: showsVms ? undefined : counted(length, "VM"),
    })),
  );
  return { detail, boxes: [...compute, ...networkBoxes(nodes, detail)], links };
}

function groupKey({ id, cluster, networks }: VmNode, detail: Detail): string {
  if (detail === "vms") return JSON.stringify([cluster.key, id]);
  return detail === "groups" ? JSON.stringify([cluster, ...networks].map(({ key }) => key)) : cluster.key;
}

function networkBoxes(nodes: readonly VmNode[], detail: Detail): Box[] {
  const networks = distinct(nodes.flatMap((node) => node.networks));
  if (detail !== "switches") {
    return networks.map(({ key, label, switch: frame }) => ({ key, kind: "network", title: label, frame }));
  }
  return [...groupBy(networks, (network) => network.switch.key)].map(([key, own]) => ({
    key,
    kind: "network",
    title: own[0].switch.label,
    notes: [counted(own.length, "network")],
  }));
}

function captionOf(vms: Group): Pick<Box, "title" | "notes"> {
  if (vms.length === 1) return { title: vms[0].name };
  const names = vms.slice(0, NAMES_IN_A_GROUP).map(({ name }) => name);
  const rest = vms.length - names.length;
  return { title: counted(vms.length, "VM"), notes: rest > 0 ? [...names, `${rest} more`] : names };
}

/** `Map.groupBy` needs Node 21. */
export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
