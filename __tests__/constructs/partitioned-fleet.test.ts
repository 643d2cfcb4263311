import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "cdktf";
import { PartitionedFleet, Template, type PartitionedFleetProps } from "../../lib";
import { changedCommand } from "../../lib/cli/changed";
import { partitionsCommand } from "../../lib/cli/partitions";
import { context, guardKeysOf, propsOf, releasedKeysOf, vm } from "../support/fleet";
import { runCommand } from "../support/run-command";

let folder: string;
const ledgerFile = () => join(folder, "partitions.json");
const partitions = (...args: string[]) => runCommand(partitionsCommand(), ...args, "--ledger", ledgerFile());

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "partitions-"));
  await partitions("init");
});
afterEach(() => rmSync(folder, { recursive: true }));

function synthesize(records: object[], props: Partial<PartitionedFleetProps> = {}, out = "out", id = "fleet") {
  const app = new App({ outdir: join(folder, out) });
  new PartitionedFleet(app, id, { ...propsOf(records), partitionBy: "tenant", ledger: ledgerFile(), ...props });
  app.synth();
  const read = (...path: string[]) => JSON.parse(readFileSync(join(folder, out, ...path), "utf8"));
  return Object.fromEntries(
    Object.keys(read("manifest.json").stacks).map((name) => [name, read("stacks", name, "cdk.tf.json")]),
  );
}

const members = (stacks: object) =>
  Object.fromEntries(Object.entries(stacks).map(([name, json]) => [name, guardKeysOf(json)]));
const shop = vm(1, { tenant: "shop", site: "north" });
const lab = vm(150, { tenant: "R&D", cluster_name: "testcluster13" });

test.each<[PartitionedFleetProps["partitionBy"], string, string]>([
  ["tenant", "fleet-shop", "fleet-R-D_2493ca61"],
  ["site", "fleet-north", "fleet-none"],
  ["cluster", "fleet-testcluster12", "fleet-testcluster13"],
  [{ idRange: 100 }, "fleet-0-99", "fleet-100-199"],
  [({ name }) => name, "fleet-vm1", "fleet-vm150"],
])("partitions by %j", (partitionBy, first, second) => {
  expect(members(synthesize([shop, lab], { partitionBy }))).toEqual({
    fleet: [],
    [first]: ["vm-1"],
    [second]: ["vm-150"],
  });
});

test("a VM whose key changes is in neither stack until it is handed over", async () => {
  synthesize([shop]);
  const stacks = synthesize([{ ...shop, tenant: "lab" }]);
  expect(members(stacks)).toEqual({ fleet: [], "fleet-shop": [], "fleet-lab": [] });
  expect(releasedKeysOf(stacks["fleet-shop"])).toEqual([]);
  expect((await partitions("hand-over")).stdout).toBe("fleet-shop -> fleet-lab: VM 1\n");
  expect(() => synthesize([{ ...shop, tenant: "lab" }], { protect: false })).toThrow("would destroy it");

  expect(members(synthesize([shop]))["fleet-shop"]).toEqual(["vm-1"]);
  expect((await partitions("hand-over")).stdout).toBe("");
});

test("a VM is decommissioned in the stack that holds it, whatever its record now says", () => {
  synthesize([shop]);
  expect(releasedKeysOf(synthesize([vm(1, { status: "decommissioning" })])["fleet-shop"])).toContain("vm-1");
});

test("a partition whose last VM has vanished is still synthesized", () => {
  synthesize([shop]);
  expect(members(synthesize([]))).toEqual({ fleet: [], "fleet-shop": [] });
});

test("the shared stack makes folders, tags and templates, whichever partitions are synthesized", () => {
  const records = [vm(1, { tenant: "a", tags: ["web"], ...context({ vmware_folder: "f" }) }), vm(2, { tenant: "b" })];
  const freebsd14 = (scope: any) => new Template(scope, "template", { datacenter: "dc-01", name: "t" });
  const props = { vsphereTags: { category: "NetBox" }, templates: { freebsd14 } };
  const all = synthesize(records, props);
  expect(Object.keys(all.fleet.resource)).toEqual([
    "terraform_data",
    "vsphere_folder",
    "vsphere_tag",
    "vsphere_tag_category",
  ]);
  expect(Object.keys(all["fleet-a"].resource)).toEqual(["local_file", "terraform_data", "vsphere_virtual_machine"]);

  expect(synthesize(records, { ...props, only: ["fleet-b"] })).toEqual({ fleet: all.fleet, "fleet-b": all["fleet-b"] });
  expect(synthesize(records, { ...props, only: [] })).toEqual({ fleet: all.fleet });
  expect(() => synthesize(records, { only: ["b"] })).toThrow("The stacks are fleet-a, fleet-b.");
});

test("an empty input deletes no tag category and no attribute", () => {
  const { fleet } = synthesize([], { vsphereTags: { category: "NetBox" }, customAttributes: { Owner: "owner" } });
  expect(Object.keys(fleet.resource)).toEqual(["terraform_data", "vsphere_custom_attribute", "vsphere_tag_category"]);
});

test("anti-affinity across partitions is refused", () => {
  const records = ["a", "b"].map((tenant, index) =>
    vm(index + 1, { tenant, ...context({ vmware_anti_affinity: "dns" }) }),
  );
  expect(() => synthesize(records)).toThrow('key "dns" is shared by VMs of fleet-a and fleet-b');
});

describe("the ledger", () => {
  test("is in format 1", () => {
    synthesize([shop, vm(2, { tenant: "shop" })]);
    synthesize([shop, vm(2, { tenant: "lab" })]);
    expect(JSON.parse(readFileSync(ledgerFile(), "utf8"))).toEqual({
      format: "netbox-vsphere-partitions",
      version: 1,
      fleet: "fleet",
      stacks: { "fleet-lab": [], "fleet-shop": [1, 2] },
      moving: { 2: "fleet-lab" },
    });
  });

  test("is never started by accident, or twice", async () => {
    await expect(partitions("init")).rejects.toThrow("exists already");
    rmSync(ledgerFile());
    expect(() => synthesize([shop])).toThrow("netbox-vsphere partitions init");
    expect(existsSync(ledgerFile())).toBe(false);
  });

  test("belongs to one fleet", () => {
    synthesize([shop]);
    expect(() => synthesize([shop], {}, "out", "renamed")).toThrow('is the ledger of "fleet"');
  });

  test.each<[string, (text: string) => string, string]>([
    ["a merge conflict", (text) => `<<<<<<< HEAD\n${text}`, "is not JSON"],
    ["a newer format", (text) => text.replace('"version": 1', '"version": 2'), "Upgrade cdktf-netbox-vsphere"],
    ["a VM in two stacks", (text) => text.replace('"stacks": {', '"stacks": { "other": [1],'), "lists VM 1 twice"],
  ])("with %s is refused", (_, spoil, message) => {
    synthesize([shop]);
    writeFileSync(ledgerFile(), spoil(readFileSync(ledgerFile(), "utf8")));
    expect(() => synthesize([shop])).toThrow(message);
  });

  test.each(["utf8", "utf16le"] as const)("opens in %s with a byte-order mark", (encoding) => {
    synthesize([shop]);
    writeFileSync(ledgerFile(), `\uFEFF${readFileSync(ledgerFile(), "utf8")}`, encoding);
    expect(members(synthesize([]))).toHaveProperty("fleet-shop");
  });
});

describe("netbox-vsphere changed", () => {
  const changed = (...flags: string[]) =>
    runCommand(changedCommand(), join(folder, "before"), join(folder, "out"), ...flags);
  const others = [vm(2, { tenant: "b" }), vm(3, { tenant: "c" })];
  beforeEach(() => synthesize([shop, ...others], {}, "before"));

  test("lists nothing where nothing differs", async () => {
    synthesize([shop, ...others]);
    expect((await changed()).stdout).toBe("");
    expect((await changed("--matrix")).stdout).toBe('{"include":[]}\n');
  });

  test("lists edited and new stacks, the shared one first", async () => {
    synthesize([{ ...shop, vcpus: 4 }, ...others, vm(4, { tenant: "a", ...context({ vmware_folder: "new" }) })]);
    expect((await changed()).stdout).toBe("fleet\nfleet-a\nfleet-shop\n");
    expect(JSON.parse((await changed("--matrix")).stdout).include[1]).toEqual({
      stack: "fleet-a",
      directory: join(folder, "out/stacks/fleet-a"),
      after: ["fleet"],
    });
  });

  test("says what it could not compare", async () => {
    await expect(changed()).rejects.toThrow("has no readable manifest.json");
    synthesize([shop, ...others], { only: ["fleet-b"] });
    expect((await changed()).stderr).toContain("fleet-c, fleet-shop");
  });
});
