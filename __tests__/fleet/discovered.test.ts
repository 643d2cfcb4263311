import { parseInventory } from "../../lib";
import { checkResult } from "../../lib/cli/views/check-result";
import { checkText } from "../../lib/cli/views/check-text";
import { inspected } from "../../lib/fleet/inspection";
import { differencesOf, unmatchedOf } from "../../lib/fleet/discovered/differences";
import { settleFleet } from "../../lib/fleet/settle";
import type { DiscoveredVm, Discovery } from "../../lib/vcenter/discovery";
import { discovered, discoveryFiles } from "../support/discovery";
import { BASE_PROPS, context, disks, nic, synth, vm } from "../support/fleet";

const discoveryOf = discoveryFiles();
const MAC = "00:50:56:9a:00:01";
const templates = new Map([["freebsd14", { name: "freebsd14_template" }]]);
const bare = (id: number, fields: object = {}) =>
  vm(id, { config_context: {}, interfaces: { [id * 10]: { name: "eth0" } }, ...fields });
const withMac = (id: number, mac = MAC) => ({ interfaces: { [id * 10]: { name: "eth0", mac_address: mac } } });
const machine = (more: object = {}, found?: Partial<DiscoveredVm>) => discovered({ name: "vm1", ...more }, found);
const wired = (name: string, mac = MAC) => machine({ name, nics: [{ network: "backend", mac }] });

function settle(records: object[], vms: DiscoveredVm[], props: object = {}, more?: Partial<Discovery>) {
  const inventory = parseInventory(records, { discovery: discoveryOf(vms, more), onInvalid: "defer" });
  const settled = settleFleet({ ...BASE_PROPS, templates, inventory, adopt: "discovered", ...props });
  return { ...settled, inventory, messages: settled.problems.map(({ message }) => message) };
}

const stackOf = (records: object[], vms: DiscoveredVm[], props: object = {}) =>
  synth(records, { adopt: "discovered", options: { discovery: discoveryOf(vms) }, ...props });
const resourceOf = (record: object, running: DiscoveredVm, props?: object) =>
  stackOf([record], [running], props).resource.vsphere_virtual_machine["vm-1"];
const saying = (...texts: string[]) => texts.map((text) => expect.stringContaining(text));

describe("matching", () => {
  const [byUuid, byMac, byName] = [machine({ name: "a" }), wired("b"), machine()];
  const serial = `VMware-${byUuid.uuid.replace(/../g, "$& ").toUpperCase()}`;

  test.each([
    ["the instance UUID", { ...withMac(1), serial: byUuid.instanceUuid }, "a"],
    ["the serial number that a guest shows", { ...withMac(1), serial }, "a"],
    ["a UUID field", { custom_fields: { vm_uuid: byUuid.uuid } }, "a"],
    ["the MAC", { ...withMac(1), custom_fields: { source_uuid: byUuid.uuid } }, "b"],
    ["the name", {}, "vm1"],
  ])("goes by %s", (_, fields, name) => {
    const { inventory } = settle([bare(1, fields)], [byUuid, byMac, byName]);
    expect(inventory.vms[0]!.running!.path).toBe(`/dc-01/vm/${name}`);
    expect(inventory.discovered!.unrecorded).toHaveLength(2);
  });

  test.each<[string, object[], DiscoveredVm[], string[]]>([
    [
      "two VMs have the name",
      [bare(1)],
      [machine(), machine({ folder: "Linux" })],
      ["/dc-01/vm/vm1 and /dc-01/vm/Linux/vm1"],
    ],
    ["two VMs have the MAC", [bare(1, withMac(1))], [wired("vm1"), wired("replica")], ["its MAC matches"]],
    [
      "two records have the MAC",
      [bare(1, withMac(1)), bare(2, withMac(2))],
      [byMac],
      ["of vm2 (VM 2)", "of vm1 (VM 1)"],
    ],
    [
      "a copy has the BIOS UUID",
      [bare(1)],
      [machine(), machine({ name: "copy" }, { uuid: byName.uuid })],
      ["could change either"],
    ],
    ["it was built for another record", [bare(1)], [machine({}, { built: true, builtFor: 9 })], ["was built for VM 9"]],
  ])("is a problem where %s", (_, records, vms, texts) => {
    expect(settle(records, vms).messages).toEqual(saying(...texts));
  });

  test("takes over a copy of a VM that this library built, and the VM itself once its old record is forgotten", () => {
    const original = machine({}, { built: true, builtFor: 9 });
    const adopted = [{ origin: { kind: "adopted" } }];
    expect(settle([bare(1)], [{ ...original, nics: machine().nics }]).blueprints).toMatchObject(adopted);
    expect(settle([bare(1)], [original], { forget: [9] }).blueprints).toMatchObject(adopted);
  });

  test("is a problem where vCenter cannot read the VM", () => {
    const { name, id, path, datacenter, folder, cluster } = byName;
    const unreadableVms = [{ name, id, path, datacenter, folder, cluster, state: "orphaned" }];
    expect(settle([vm(1)], [], {}, { unreadableVms }).messages).toEqual(saying("orphaned in vCenter"));
  });

  test("a record that is not selected keeps its VM from another", () => {
    const records = [bare(1, withMac(1)), bare(2, { serial: byMac.uuid })];
    expect(() => parseInventory(records, { discovery: discoveryOf([byMac]), select: ({ id }) => id === 1 })).toThrow(
      "the UUID of vm2",
    );
  });

  test("a machine that is to be destroyed is not adopted, unless its old record is forgotten", () => {
    const records = [bare(1), bare(2, { ...withMac(2), status: "decommissioning" })];
    expect(settle(records, [wired("vm1")])).toMatchObject({ failed: true, messages: saying("`forget` 2") });
    expect(settle(records, [wired("vm1")], { forget: [2] }).messages).toEqual([]);
  });

  test("names are compared once folders are settled", () => {
    const [running, twin] = [machine({ folder: "Linux" }), vm(2, { name: "VM1" })];
    const records = [bare(1, { serial: running.uuid }), twin];
    expect(settle(records, [running]).messages).toEqual([]);
    expect(settle(records, [running], { placement: { folder: "Linux" } }).messages).toContainEqual(
      ...(saying("in the same folder") as [string]),
    );
    expect(
      settle([vm(1, { name: "VM1" }), twin], [], { perVm: ({ id }: any) => ({ placement: { folder: `f${id}` } }) })
        .messages,
    ).toEqual([]);
  });

  test("a discovery that is missing is an error, and not an empty one", () => {
    expect(() => parseInventory([vm(1)], { discovery: "nowhere.json" })).toThrow("run `netbox-vsphere discover`");
    expect(() => synth([vm(1)], { adopt: "discovered" })).toThrow("needs a discovery");
  });
});

describe("an adopted VM", () => {
  const PLACE = ["resource_pool_id", "host_system_id", "datastore_id", "folder", "network_interface[0].network_id"];
  const keptOf = ({ lifecycle }: any) => PLACE.filter((path) => lifecycle.ignore_changes.includes(path));

  test("keeps what NetBox does not say, whatever the fleet's defaults", () => {
    const defaults = {
      placement: { datastore: "my-datastore", folder: "new", storagePolicy: "Gold" },
      hardware: { cpuHotAdd: true },
    };
    const resource = resourceOf(bare(1), machine({ datastore: "fast-datastore" }), defaults);
    expect(keptOf(resource)).toEqual(PLACE);
    expect(resource.datastore_id).toContain("fast-datastore");
    expect([resource.folder, resource.storage_policy_id, resource.cpu_hot_add_enabled]).toEqual(
      Array(3).fill(undefined),
    );
  });

  test("follows what NetBox does say", () => {
    expect(
      keptOf(resourceOf(vm(1, context({ vmware_folder: "Linux", vmware_resource_pool: "production" })), machine())),
    ).toEqual([]);
    expect(keptOf(resourceOf(bare(1, { ...withMac(1), cluster_name: "testcluster13" }), wired("vm1")))).not.toContain(
      "resource_pool_id",
    );
  });

  test.each([
    [{ vid: 200, name: "Servers" }, "DPG-Servers-200"],
    [{ vid: 200, name: "backend" }, "DPG-Servers-200"],
    [{ vid: 100, name: "VLAN 100" }, "VLAN 100"],
  ])("in the VLAN %j belongs in %s", (untagged_vlan, network) => {
    const record = bare(1, { interfaces: { 10: { name: "eth0", untagged_vlan } } });
    const { blueprints } = settle([record], [machine({ nics: [{ network: "DPG-Servers-200" }] })]);
    expect(blueprints[0]!.interfaces).toMatchObject([{ network }]);
  });

  test("has its NICs in the order in which they run, without the guest's own bridges", () => {
    const nics = [
      { network: "backend", mac: "00:50:56:9a:00:02" },
      { network: "VM Network", mac: MAC },
    ];
    const interfaces = {
      10: { name: "a", mac_address: MAC },
      11: { name: "b", mac_address: nics[0]!.mac },
      12: { name: "docker0", mac_address: "02:42:ac:11:00:01" },
      13: nic("added"),
    };
    const { blueprints } = settle([bare(1, { interfaces })], [machine({ nics })]);
    expect(blueprints[0]!.interfaces.map(({ id, network }) => `${id} ${network}`)).toEqual([
      "11 backend",
      "10 VM Network",
      "13 my-vmware-network",
    ]);
  });

  test("gets a new disk after its last, under the label that vCenter will give it", () => {
    const running = machine({ disks: [{ sizeGib: 10 }, { sizeGib: 20, unit: 6 }] });
    expect(resourceOf(bare(1, disks({ 1: 10, 2: 20, 3: 5 })), running).disk[2]).toMatchObject({
      label: "Hard disk 3",
      unit_number: 7,
    });
  });

  test("releases no disk that has only inherited the label", () => {
    const record = bare(1, { disks: [10, 20, 30].map((size, id) => ({ id, name: `Hard disk ${id + 1}`, size })) });
    const running = (...sizes: number[]) => [machine({ disks: sizes.map((sizeGib) => ({ sizeGib })) })];
    const props = { releasedDisks: [{ vm: 1, disk: 1, action: "delete" }] };
    expect(settle([record], running(10, 20, 30), props).messages).toEqual([]);
    expect(settle([record], running(10, 30), props).messages).toEqual(saying("has another size"));
  });

  test("keeps the sizes that NetBox lacks, or gives only as a total", () => {
    const running = machine({ cpus: 1, memoryMib: 96, disks: [{ sizeGib: 10 }, { sizeGib: 0.5 }] });
    const { lifecycle } = resourceOf(bare(1, { vcpus: null, memory: null, disk: 11, custom_fields: {} }), running);
    expect(lifecycle.ignore_changes).toEqual(expect.arrayContaining(["num_cpus", "memory", "disk"]));
  });

  test("may share its address with another that runs, but not with a new VM", () => {
    const at = (id: number) => vm(id, { interfaces: { [id * 10]: nic("eth0", undefined, { ip: "192.0.2.5/24" }) } });
    expect(settle([at(1), at(2)], [machine(), machine({ name: "vm2" })]).messages).toEqual([]);
    expect(settle([at(1), at(2)], [machine()]).messages).toContainEqual(expect.stringContaining("is also used by vm1"));
  });

  const scsi = (bus: number, more: object) => ({ address: `scsi:${bus}`, type: "pvscsi", ...more });
  const disk = (more: object) => ({ disks: [{ ...machine().disks[0]!, ...more }] });

  test.each<[Partial<DiscoveredVm>, string]>([
    [{ controllers: [scsi(0, {}), scsi(1, { type: "lsilogic" })] }, "pvscsi and lsilogic"],
    [{ controllers: [scsi(0, { sharing: "physicalSharing" })] }, "shares disks"],
    [{ controllers: [{ address: "sata:0" }], ...disk({ address: "sata:0:0" }) }, "loses sight of Hard disk 1"],
    [{ power: "off" }, "would power it on"],
  ])("with %j is held", (found, reason) => {
    const [blueprint] = settle([bare(1)], [machine({}, found)]).blueprints;
    expect(blueprint).toMatchObject({ spec: { treatment: "hold" }, heldBecause: expect.stringContaining(reason) });
  });

  test.each<[object, Partial<DiscoveredVm>, string]>([
    [{}, disk({ raw: true }), "cannot import"],
    [{}, { vApp: { transports: ["iso"], properties: [] } }, "client device"],
    [{}, { disks: machine({ disks: [{ sizeGib: 10 }, { sizeGib: 5 }] }).disks }, "it has Hard disk 2 in vCenter"],
    [
      {},
      { nics: [...machine().nics, { ...wired("").nics[0]!, label: "Network adapter 2" }] },
      "it has Network adapter 2",
    ],
    [{ disk: 5 }, {}, "cannot shrink"],
    [{ disk: 20 }, { snapshots: 1 }, "has a snapshot"],
    [{ vcpus: 3 }, { coresPerSocket: 2 }, "sockets of 2 cores"],
  ])("with %j and %j has a problem", (fields, found, text) => {
    expect(settle([bare(1, fields)], [machine({}, found)]).messages).toEqual(saying(text));
  });

  test("that differs from its record is listed, as is an active record with no VM", () => {
    const { blueprints } = settle([vm(1, { vcpus: 4, disk: 20 }), vm(2), vm(3, { status: "staged" })], [wired("vm1")]);
    expect(differencesOf(blueprints).map(({ message }) => message)).toEqual([
      "the number of CPUs is 4 in NetBox, and 2 in vCenter.",
      "the disk is 20 GiB in NetBox, and 10 GiB in vCenter.",
      "the port group of vmx0 is my-vmware-network in NetBox, and backend in vCenter.",
      "it is active in NetBox, and was not found in vCenter.",
    ]);
  });

  test("is not listed as unmatched while it is held, unlike an invalid active record with no VM", () => {
    const records = [bare(1, { vcpus: 0.5 }), bare(2), bare(3, { status: "staged" })];
    const inventory = parseInventory(records, { discovery: discoveryOf([wired("vm1")]), onInvalid: "hold" });
    const { held } = settleFleet({ ...BASE_PROPS, templates, inventory, adopt: "discovered" });
    expect(held).toHaveLength(3);
    expect(unmatchedOf(held).map(({ vm }) => vm!.id)).toEqual([2]);
  });
});

test("a discovery changes nothing about a VM that this library built, or took from a loop", () => {
  const records = [vm(1, disks({ 1: 10, 2: 20 })), vm(2)];
  const vms = [
    machine({ disks: [{ sizeGib: 10 }, { sizeGib: 20 }] }, { built: true, builtFor: 1 }),
    machine({ name: "vm2" }),
  ];
  const props = { fromLoop: { vms: [2] }, hardware: { cpuHotAdd: false } };
  expect(stackOf(records, vms, props).resource).toEqual(synth(records, props).resource);
});

test("check prints the differences, and the VMs that have no record", () => {
  const strangers = Array.from({ length: 22 }, (_, index) => machine({ name: `stranger${index}` }));
  const settled = settle([bare(1, { vcpus: 4 })], [machine(), ...strangers]);
  const fleet = inspected(settled, { inventory: settled.inventory }, () => ({ stack: "", address: "" }));
  const text = (all: boolean) =>
    checkText(checkResult({ fleets: [fleet], annotations: [] }), (_, words) => words, { all });
  expect(text(false)).toContain("vm1 (VM 1): the number of CPUs is 4 in NetBox, and 2 in vCenter.");
  expect(text(false)).toContain("  /dc-01/vm/stranger19\n  and 2 more, which --all lists\n");
  expect(text(true)).toContain("/dc-01/vm/stranger21");
});

test.each([false, true])("a TPM that the discovery shows is declared, where built is %s", (built) => {
  expect(resourceOf(vm(1), machine({}, { built, tpm: true, firmware: "efi" })).vtpm).toEqual({ version: "2.0" });
});

describe("names", () => {
  const on = (network: string, name?: string) => ({
    interfaces: { 10: nic("vmx0", network, { vmware_switch_name: name }) },
  });

  test.each([
    [context({ vmware_datacenter: "dc01" }), 'Did you mean "dc-01"?'],
    [{ cluster_name: "testclustre12" }, 'Did you mean "testcluster12"?'],
    [context({ vmware_standalone_host: "esx-02.example.org" }), 'Did you mean "esx-01.example.org"?'],
    [context({ vmware_resource_pool: "production/database" }), 'Did you mean "production/databases"?'],
    [context({ vmware_datastore: "ssd" }), 'It has "my-datastore", "fast-datastore".'],
    [context({ vmware_datastore_cluster: "my-datastore-clusters" }), 'Did you mean "my-datastore-cluster"?'],
    [context({ vmware_storage_policy: "gold" }), 'Did you mean "Gold"?'],
    [on("backnd"), 'Did you mean "backend"?'],
    [on("backend", "other-switch"), 'other-switch has no port group "backend"'],
    [on("backend", "my-vmware-swich"), 'Did you mean "my-vmware-switch"?'],
    [on("shared"), 'Set vmware_switch to "my-vmware-switch" or "other-switch"'],
  ])("in %j are checked", (fields, text) => {
    expect(settle([vm(1, fields)], []).messages).toEqual(saying(text));
  });

  test("of what the props supply are not", () => {
    const record = vm(1, { ...on("new", "made"), ...context({ vmware_datastore: "new" }), cluster_name: "new" });
    expect(
      settle([record], [], { clusters: { new: {} }, datastores: { new: {} }, networks: { "made/new": {} } }).messages,
    ).toEqual([]);
  });

  test.each<[string, Partial<DiscoveredVm>, string]>([
    ["freebsd14-template", {}, 'Did you mean "freebsd14_template"?'],
    ["debian12", {}, "content library images"],
    ["freebsd14_template", { disks: machine({ disks: [{ sizeGib: 16 }] }).disks }, "Make it 16 GB or more"],
    ["freebsd14_template", { vApp: { transports: ["iso"], properties: ["user-data"] } }, "never its guestinfo"],
  ])("the template %s with %j is refused", (name, found, text) => {
    const more = { templates: [machine({ name: "freebsd14_template" }, found)] };
    expect(settle([vm(1)], [], { templates: new Map([["freebsd14", { name }]]) }, more).messages).toEqual(saying(text));
  });

  test("a new VM cannot take the path of one that has no record", () => {
    expect(settle([vm(1)], [machine({ cluster: "testcluster13" })]).messages).toEqual(
      saying("has /dc-01/vm/vm1 already"),
    );
  });

  test("folders, tags and attributes are made only where vCenter lacks them", () => {
    const record = vm(1, { tags: ["web", "db"], ...context({ vmware_folder: "Linux/web" }) });
    const props = { vsphereTags: { category: "NetBox" }, customAttributes: { Owner: "owner", Team: "team" } };
    const { resource } = stackOf([record], [], props);
    const made = (type: string) =>
      Object.values<any>(resource[`vsphere_${type}`] ?? {}).map(({ name, path }) => name ?? path);
    expect(["folder", "tag_category", "tag", "custom_attribute"].map(made)).toEqual([
      ["Linux/web"],
      [],
      ["db"],
      ["Team"],
    ]);
  });
});
