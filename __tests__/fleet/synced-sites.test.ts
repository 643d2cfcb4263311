import { loadInventory, parseInventory, type Inventory, type InventoryOptions } from "../../lib";
import { defaultFleet } from "../../lib/cli/app/without-project";
import { differingParts } from "../../lib/fingerprint-parts";
import { differencesOf } from "../../lib/fleet/discovered/differences";
import { settleFleet } from "../../lib/fleet/settle";
import { vmWarnings } from "../../lib/fleet/vm-warnings";
import { discovered, discoveryFiles } from "../support/discovery";
import {
  BASE_PROPS,
  context,
  guardKeysOf,
  nic,
  releasedKeysOf,
  stackOf as fleetStackOf,
  synth,
  vm,
  type Props,
} from "../support/fleet";
import { readSynced, SITE_VMS, syncedFile } from "../support/synced-site";

const discoveryOf = discoveryFiles();
const UBUNTU = { templates: { "ubuntu-linux-64-bit": "freebsd14_template" }, placement: { datastore: "my-datastore" } };

const stackOf = (inventory: Inventory, props?: Props) => synth([], { inventory, ...UBUNTU, ...props });
const resourcesOf = (inventory: Inventory, props?: Props) => stackOf(inventory, props).resource.vsphere_virtual_machine;
const disksOf = ({ disk }: any) => disk.map(({ label, size, unit_number }: any) => `${label} ${size} @${unit_number}`);
const fingerprintOf = ({ extra_config }: any) => extra_config["guestinfo.netbox-vsphere.fingerprint"];

function warningsOf(inventory: Inventory, more: object = {}) {
  const settings = { inventory, guest: BASE_PROPS.guest, ...more };
  return vmWarnings(settleFleet(settings).blueprints, settings);
}

describe("a site that netbox-sync has recorded", () => {
  const discovery = discoveryOf(SITE_VMS.map((machine) => discovered(machine)));
  const inventory = loadInventory(syncedFile("netbox-sync-site.json"), { discovery });

  test("is adopted as it runs, without vSphere's agent", () => {
    const { blueprints, skipped, problems } = settleFleet({ inventory, adopt: "discovered" });
    expect(problems).toEqual([]);
    expect(blueprints.filter(({ origin }) => origin?.kind === "adopted")).toHaveLength(9);
    expect(skipped).toMatchObject([{ name: "vCLS-4c4c4544", reason: "agent" }]);
    expect(differencesOf(blueprints)).toEqual([]);
    expect(inventory.discovered!.unrecorded).toEqual([]);
    expect(warningsOf(inventory, { adopt: "discovered" })).toEqual([]);
  });

  test("keeps each disk's label and unit, whatever the order of the ids", () => {
    const disks = disksOf(resourcesOf(inventory, { adopt: "discovered" })["vm-546"]);
    expect(disks).toEqual(
      SITE_VMS[5]!.disks!.map(({ sizeGib, unit }, at) => `Hard disk ${at + 1} ${sizeGib} @${unit}`),
    );
  });

  test("has one problem for each VM until it is adopted", () => {
    const { problems } = settleFleet({ inventory, templates: new Map() });
    expect(problems.map(({ message }) => message)).toEqual(
      Array(9).fill(expect.stringContaining('`adopt: "discovered"`')),
    );
  });
});

test("what NetBox Labs' integration writes is adopted, and never resized by rounding", () => {
  const uuid = (id: number) => ({ instanceUuid: `5003aaaa-0000-0000-0000-00000000000${id}` });
  const machine = (name: string, memoryMib: number, ...mebibytes: number[]) => ({
    name: `${name} as it was`,
    memoryMib,
    disks: mebibytes.map((size) => ({ sizeGib: size / 1024 })),
  });
  const discovery = discoveryOf([
    discovered(machine("web01", 4096, 40960), uuid(1)),
    discovered(machine("dc01", 8192, 512000), uuid(2)),
    discovered(machine("appliance", 4096, 49742.5, 5632), uuid(3)),
    discovered(machine("suspended01", 4096, 40960), { ...uuid(4), power: "suspended" }),
  ]);
  const stack = stackOf(loadInventory(syncedFile("official-integration.json"), { discovery }), { adopt: "discovered" });
  const resources = Object.values<any>(stack.resource.vsphere_virtual_machine);
  expect(stack.import).toHaveLength(4);
  expect(resources.map(({ disk }) => disk.map(({ size }: any) => size))).toEqual([[40], [500], [49, 6], [40]]);
  expect(resources.map(({ lifecycle }) => lifecycle.ignore_changes === "all")).toEqual([false, false, false, true]);
});

describe("memory that netbox-sync has converted", () => {
  function settled(memory: number, running?: number, units?: InventoryOptions["units"]) {
    const snapshot = readSynced("memory-ratchet.json");
    snapshot.virtual_machines[0].memory = memory;
    const machine = discovered({ name: "loop01", memoryMib: running, disks: [{ sizeGib: 20 }] }, { built: true });
    const inventory = parseInventory(snapshot, { units, discovery: running ? discoveryOf([machine]) : undefined });
    const resource = resourcesOf(inventory)["vm-553"];
    const isKept = resource.lifecycle.ignore_changes.includes("memory");
    return { memory: isKept ? "kept" : resource.memory, warnings: warningsOf(inventory) };
  }

  test.each([
    [3906, 4000, undefined, 4000],
    [4000, 4096, undefined, 4096],
    [3816, 3908, undefined, 3908],
    [4096, 4000, undefined, 4096],
    [8192, 4096, undefined, 8192],
    [4000, 4000, undefined, "kept"],
    [3906, undefined, 1000, 4000],
    [4000, undefined, 1000, 4096],
    [6144, undefined, 1000, 6144],
    [4000, undefined, 1024, 4000],
  ] as const)("%i, with %s running and the base %s, is %s", (memory, running, memoryBase, expected) => {
    expect(settled(memory, running, { memoryBase })).toEqual({ memory: expected, warnings: [] });
  });

  test.each([
    [3906, undefined, 4000],
    [4000, undefined, 4096],
    [8000, 4096, 8192],
  ])("%i, with %s discovered, resizes nothing and names the option", (memory, running, meant) => {
    const warning = expect.stringMatching(new RegExp(`writes ${meant} MiB.*units.memoryBase`));
    expect(settled(memory, running)).toEqual({ memory: "kept", warnings: [warning] });
  });

  test("is still applied where it was typed, with a warning", () => {
    const inventory = parseInventory([vm(1, { memory: 8000 }), vm(2, { memory: 8000 })]);
    const resource = synth([], { inventory }).resource.vsphere_virtual_machine["vm-1"];
    expect([resource.memory, resource.lifecycle.ignore_changes.includes("memory")]).toEqual([8000, false]);
    expect(warningsOf(inventory)).toEqual([expect.stringMatching(/^vm1 \(VM 1\), vm2 \(VM 2\): .*units.memoryBase/)]);
  });
});

describe("a renamed interface", () => {
  const of = (name: string, more: object = {}) => {
    const record = vm(1, { interfaces: { 10: nic(name, undefined, { ip: "192.0.2.5/24", ...more }) } });
    return fingerprintOf(synth([record]).resource.vsphere_virtual_machine["vm-1"]);
  };
  const asReleased = (fingerprint: string) => fingerprint.replace(/_\w+/, "");

  test.each([
    ["lan0", {}, []],
    ["vNIC 1 (VLAN 100)", { mtu: 1500, ip6: "fe80::250:56ff:fe00:a/64" }, []],
    ["vNIC 1 (VLAN 100)", { ip: "192.0.2.6/24" }, ["network"]],
    ["eth0", { mtu: 9000 }, ["network"]],
  ])("%s with %j makes the guest stale in %j", (name, more, parts) => {
    expect(differingParts(of("eth0"), of(name, more))).toEqual(parts);
  });

  test.each([
    ["eth0", {}, []],
    ["vNIC 1 (VLAN 100)", {}, []],
    ["Network adapter 1", {}, []],
    ["eth0", { ip: "192.0.2.6/24" }, ["network"]],
  ])("%s with %j makes a guest of the first release stale in %j", (name, more, parts) => {
    expect(differingParts(asReleased(of("eth0")), of(name, more))).toEqual(parts);
  });
});

describe("a disk that is called Hard disk N", () => {
  const withDisks = (...disks: [number, string, number][]) => [
    vm(1, { disks: disks.map(([id, name, size]) => ({ id, name, size })) }),
  ];
  const release = (slot?: number) => ({ releasedDisks: [{ vm: 1, disk: 22, action: "delete" as const, slot }] });
  const firstOf = (stack: any) => disksOf(stack.resource.vsphere_virtual_machine["vm-1"]);

  test("is that disk, under the guard keys that the VM had before", () => {
    const stack = stackOf(loadInventory(syncedFile("disks-after-sync.json")));
    expect(disksOf(stack.resource.vsphere_virtual_machine["vm-551"])).toEqual([
      "Hard disk 1 20 @0",
      "Hard disk 2 100 @1",
    ]);
    expect(guardKeysOf(stack)).toEqual(["vm-551", "vm-551/disk-23/slot-1"]);
  });

  test("is released only by its slot once names and ids disagree", () => {
    const left = withDisks([21, "Hard disk 1", 10], [23, "Hard disk 2", 30]);
    expect(() => synth(left, release())).toThrow("Give that entry a `slot`");
    expect(() => synth(left, release(3))).toThrow("past the last");
    expect(firstOf(synth(left, release(1)))).toEqual(["Hard disk 1 10 @0", "Hard disk 3 30 @2"]);
    expect(firstOf(synth(left, release(2)))).toEqual(["Hard disk 1 10 @0", "Hard disk 2 30 @1"]);
    expect(releasedKeysOf(synth(left, release(2)))).toEqual(["vm-1/disk-22/slot-1"]);
  });

  test("does not take the place of an older disk with another name", () => {
    const records = withDisks([21, "system", 10], [22, "Hard disk 1", 500]);
    expect(firstOf(synth(records))).toEqual(["Hard disk 1 10 @0", "Hard disk 2 500 @1"]);
    expect(warningsOf(parseInventory(records))).toEqual([expect.stringContaining("disk system is older")]);
  });
});

describe("warnings", () => {
  test("reach the synthesis, and `check` without a project", () => {
    const file = syncedFile("no-gateway.yaml");
    const { fleet } = fleetStackOf([], { inventory: loadInventory(file), ...UBUNTU });
    expect(JSON.stringify(fleet.node.metadata)).toContain("no default route");
    expect(defaultFleet(file).warnings).toHaveLength(2);
  });

  test("name a gateway in the wrong place, and the default route that is missing", () => {
    expect(warningsOf(loadInventory(syncedFile("no-gateway.yaml")))).toEqual([
      "new01 (VM 1): gateway is set on the VM, where it is not read. Set it on an interface or a prefix.",
      expect.stringContaining("new01 (VM 1): it has a static address and no default route."),
    ]);
  });

  test("name the VM whose gateway is only an FHRP group's address", () => {
    expect(warningsOf(loadInventory(syncedFile("fhrp-gateway.json")))).toEqual([
      expect.stringMatching(/^fhrpgw \(VM 7\): .*no default route/),
    ]);
  });

  test.each([
    [{ custom_fields: { server_os: "freebsd14", vmware_network: "lan" } }, "vmware_network is set on the VM"],
    [{ interfaces: { 10: nic("vmx0", undefined, { vmware_folder: "web" }) } }, "vmware_folder is set on an interface"],
    [context({ site: { vsphere: { vmware_folder: "web" } } }), "vmware_folder is set on a deeper level"],
    [context({ interfaces: { eth0: { gateway: "192.0.2.1" } } }), 'settings for interfaces "eth0"'],
  ])("name the setting in %j", (fields, text) => {
    expect(warningsOf(parseInventory([vm(1, fields)]))).toEqual([expect.stringContaining(text)]);
  });

  test("spare guest settings, other tools' words and what a site's own convention may read", () => {
    const records = [vm(1, context({ gateway: "192.0.2.1", guest: { routes: [] }, vpn: { peer: { routes: ["a"] } } }))];
    expect(warningsOf(parseInventory(records, { conventions: { gateway: () => undefined } }))).toEqual([]);
  });
});

describe("a VM on a device, with no cluster", () => {
  const file = syncedFile("standalone-device.json");

  test("goes to that host", () => {
    expect(resourcesOf(loadInventory(file))["vm-5"].host_system_id).toMatch(/data\.vsphere_host\..*esx-01/);
  });

  test("goes to the host's cluster, where the discovery shows one", () => {
    const record = vm(1, { cluster_name: null, device: "testcluster13-1.example.org" });
    expect(parseInventory([record], { discovery: discoveryOf([]) }).vms[0]!.placement.cluster).toBe("testcluster13");
  });

  test("stays in the fleet's own cluster, where it has always gone", () => {
    const placement = { cluster: "testcluster12", datastore: "my-datastore" };
    expect(resourcesOf(loadInventory(file), { placement })["vm-5"].host_system_id).toBeUndefined();
    expect(warningsOf(loadInventory(file), { placement })).toEqual([expect.stringContaining("vmware_standalone_host")]);
  });
});
