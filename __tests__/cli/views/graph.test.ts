import fc from "fast-check";
import { diagramOf, type Detail } from "../../../lib/cli/views/diagram";
import { mermaid, overMermaidLimits } from "../../../lib/cli/views/mermaid";
import { chooseNodes, topologyOf } from "../../../lib/cli/views/topology";
import { awkwardText } from "../../support/awkward-text";

/** Networks are written switch/name. */
function vm(id: number, cluster: string, networks: string[], more: object = {}): any {
  const interfaces = networks.map((path) => ({ switch: path.split("/")[0] || undefined, network: path.split("/")[1] }));
  return { spec: { id, name: `vm${id}` }, placement: { datacenter: "dc", cluster, ...more }, interfaces };
}

const draw = (vms: any[], detail?: Detail) => mermaid(diagramOf(topologyOf(vms), detail));
const many = (count: number, make: (id: number) => any) => Array.from({ length: count }, (_, id) => make(id));
const small = [vm(2, "a", ["s/back", "s/back"]), vm(1, "a", ["s/front", "s/back"]), vm(3, "a", ["s/back"])];

test.each<[Detail, string[]]>([
  [
    "vms",
    [
      ...['subgraph s1["Cluster a"]', '  n1["vm1"]', '  n2["vm2"]', '  n3["vm3"]', "end"],
      ...['subgraph s2["Switch s"]', '  n4(["back"])', '  n5(["front"])', "end"],
      ...["n1 --- n4", "n1 --- n5", "n2 --- n4", "n3 --- n4"],
    ],
  ],
  [
    "groups",
    [
      ...['subgraph s1["Cluster a"]', '  n1["vm1"]', '  n2["2 VMs (vm2, vm3)"]', "end"],
      ...['subgraph s2["Switch s"]', '  n3(["back"])', '  n4(["front"])', "end"],
      ...["n1 --- n3", "n1 --- n4", "n2 --- n3"],
    ],
  ],
  [
    "clusters",
    [
      'n1["Cluster a (3 VMs)"]',
      ...['subgraph s2["Switch s"]', '  n2(["back"])', '  n3(["front"])', "end"],
      ...['n1 ---|"3 VMs"| n2', 'n1 ---|"1 VM"| n3'],
    ],
  ],
  ["switches", ['n1["Cluster a (3 VMs)"]', 'n2(["Switch s (2 networks)"])', 'n1 ---|"3 VMs"| n2']],
])("the detail %s", (detail, lines) => {
  expect(draw(small, detail).trimEnd().split("\n  ")).toEqual(["flowchart LR", ...lines]);
});

test.each<[Detail, any[]]>([
  ["vms", small],
  ["groups", many(5000, (id) => vm(id, `c${id % 3}`, [`s/n${id % 7}`]))],
  ["clusters", many(5000, (id) => vm(id, `c${id % 3}`, [`s/n${id % 7}`, `s/m${id % 11}`]))],
  ["switches", many(5000, (id) => vm(id, `c${id % 20}`, [`s${id % 4}/n${id % 400}`]))],
])("a fleet gets the finest detail that is readable: %s", (detail, vms) => {
  const diagram = diagramOf(topologyOf(vms));
  expect(diagram.detail).toBe(detail);
  expect(overMermaidLimits(diagram, mermaid(diagram))).toBe(false);
});

test("a diagram that Mermaid would refuse is noticed", () => {
  const diagram = diagramOf(topologyOf(many(501, (id) => vm(id, "a", ["s/n"]))), "vms");
  expect(overMermaidLimits(diagram, mermaid(diagram))).toBe(true);
});

test("one name in two datacenters, or on two switches, is two things", () => {
  const text = draw([vm(1, "a", ["s/n", "/n"]), vm(2, "a", ["s/n"], { datacenter: "other", host: "esx1" })]);
  expect(text.match(/subgraph .*/g)!.map((line) => line.split('"')[1])).toEqual([
    "Cluster a in dc",
    "Host esx1 in other",
    "Switch s in dc",
    "No switch given in dc",
    "Switch s in other",
  ]);
  expect(text.match(/\(\["n"\]\)/g)).toHaveLength(3);
});

test("VMs can be chosen by cluster and network", () => {
  const nodes = topologyOf([...small, vm(4, "production", ["s/front"])]);
  expect(chooseNodes(nodes, { cluster: "a", network: "front" }).map(({ id }) => id)).toEqual([1]);
  expect(() => chooseNodes(nodes, { cluster: "prodution" })).toThrow('Did you mean "production"?');
});

describe("a name stays text", () => {
  const labelOf = (name: string) => /n1\["(.*)"\]\n/.exec(draw([{ ...vm(1, "a", []), spec: { id: 1, name } }]))![1]!;

  test.each([
    ["db_1.zürich-2", "db_1.zürich-2"],
    ['"] --> x', "#34;#93; --#62; x"],
    ["<b>`%%#1;", "#60;b#62;#96;#37;#37;#35;1#59;"],
    ["_a_", "#95;a#95;"],
    ["1. a", "1#46; a"],
    ["www.example.org", "www#46;example.org"],
    ["direction TB", "direction#32;TB"],
    ["a\nb", "a#92;u000ab"],
  ])("%j", (name, label) => expect(labelOf(name)).toBe(label));

  test("whatever it is", () => {
    const visible = awkwardText.filter((text) => !/[\p{C}\p{Zl}\p{Zp}]/u.test(text));
    fc.assert(
      fc.property(visible, (name) => {
        const label = labelOf(name);
        expect(label.replace(/#\d+;/g, "")).toMatch(/^[\p{L}\p{M}\p{N} ./_-]*$/u);
        expect(label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)))).toBe(name);
      }),
    );
  });
});
