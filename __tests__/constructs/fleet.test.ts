import { createHash } from "node:crypto";
import { CloudinitProvider } from "@cdktf/provider-cloudinit/lib/provider";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { TerraformStack, Testing } from "cdktf";
import fc from "fast-check";
import { ShopStack } from "../../examples/own-stack";
import { Cluster, Datastore, Fleet, InventoryError, Network, Switch, Template } from "../../lib";
import {
  context,
  disks,
  guardKeysOf,
  jsonOf,
  nic,
  propsOf,
  releasedKeysOf,
  resourceOf,
  stackOf,
  synth,
  vm,
  type Props,
} from "../support/fleet";

const addressesOf = (json: any) => Object.keys(json.resource.vsphere_virtual_machine ?? {});

function problemsOf(records: object[], props?: Props) {
  try {
    stackOf(records, props);
  } catch (error) {
    if (error instanceof InventoryError) return error.problems.map(({ vm, message }) => `${vm?.id ?? "-"} ${message}`);
    throw error;
  }
  return [];
}

function ownStack() {
  const stack = new TerraformStack(Testing.app(), "own");
  new VsphereProvider(stack, "vsphere", { user: "u", password: "p" });
  new CloudinitProvider(stack, "cloudinit");
  return stack;
}

describe("identity", () => {
  test("renaming a VM keeps its address", () => {
    expect(addressesOf(synth([vm(7, { name: "renamed" })]))).toEqual(["vm-7"]);
  });

  test("the same input in any order gives the same bytes", () => {
    const records = [1, 2, 3, 4].map((id) => vm(id, { tags: [`t${id}`], ...context({ vmware_folder: `f${id % 2}` }) }));
    const bytes = (list: object[]) => JSON.stringify(synth(list, { vsphereTags: { category: "NetBox" } }));
    const expected = bytes(records);
    fc.assert(
      fc.property(fc.shuffledSubarray(records, { minLength: 4 }), (list) => bytes(list) === expected),
      { numRuns: 5 },
    );
  });

  test("two fleets in one stack have their own addresses and share one guard", () => {
    const json = jsonOf(new ShopStack(Testing.app(), "shop"));
    expect(addressesOf(json)).toEqual(["database_vm-102", "runner1", "runner2", "web_vm-101"]);
    expect(guardKeysOf(json)).toEqual(["database_vm-102", "database_vm-102/disk-502/slot-1", "web_vm-101"]);
    expect(json.resource.vsphere_virtual_machine["database_vm-102"].enable_disk_uuid).toBe(true);
    expect(json.resource.local_file).toBeUndefined();
  });

  test("fleets whose ids differ only in punctuation do not collide", () => {
    const stack = ownStack();
    for (const id of ["a.b", "ab", "a_b", "a-b", "1"]) new Fleet(stack, id, propsOf([vm(1)]));
    expect(addressesOf(jsonOf(stack)).filter((name) => /^[A-Za-z_][\w-]*$/.test(name))).toHaveLength(5);
  });

  test("fleet.vm says why a VM is absent", () => {
    const { fleet } = stackOf([vm(1), vm(2, { status: "planned" })]);
    expect(fleet.vms).toEqual([fleet.vm(1)]);
    expect(() => fleet.vm(2)).toThrow("has no VM 2. It is planned.");
  });
});

describe("the guard", () => {
  test("has a key for each VM and each data disk", () => {
    expect(guardKeysOf(synth([vm(1), vm(2, disks({ 9: 10, 10: 10 }))]))).toEqual([
      "vm-1",
      "vm-2",
      "vm-2/disk-10/slot-1",
    ]);
  });

  test("is there for an empty input", () => {
    expect(Object.values(synth([]).resource.terraform_data)).toMatchObject([{ lifecycle: { prevent_destroy: true } }]);
  });

  test("releases nothing for a planned, held or invalid VM", () => {
    const records = [vm(1, { status: "planned" }), vm(2, { status: "offline" }), vm(3, { vcpus: null })];
    expect(releasedKeysOf(synth(records, { options: { onInvalid: "skip" } }))).toEqual([]);
  });

  test("a released disk keeps its slot", () => {
    const json = synth([vm(1, disks({ 10: 10, 12: 12 }))], { releasedDisks: [{ vm: 1, disk: 11, action: "delete" }] });
    expect(json.resource.vsphere_virtual_machine["vm-1"].disk).toMatchObject([
      { label: "Hard disk 1", unit_number: 0 },
      { label: "Hard disk 3", unit_number: 2, size: 12 },
    ]);
    expect(releasedKeysOf(json)).toEqual(["vm-1/disk-11/slot-1"]);
  });

  test("protect: false frees one fleet while another is guarded", () => {
    const stack = ownStack();
    new Fleet(stack, "lab", propsOf([vm(1)], { protect: false }));
    new Fleet(stack, "prod", propsOf([vm(2)]));
    const json = jsonOf(stack);
    expect([guardKeysOf(json), releasedKeysOf(json)]).toEqual([["prod_vm-2"], ["lab_vm-1"]]);
  });

  test("forgetting wins over decommissioning, and over problems", () => {
    const records = [vm(1, { status: "decommissioning" }), vm(2, { vcpus: null })];
    const { removed } = synth(records, { forget: [2, 1], options: { onInvalid: "defer" } });
    expect(removed).toEqual(
      [1, 2].map((id) => ({ from: `vsphere_virtual_machine.vm-${id}`, lifecycle: { destroy: false } })),
    );
  });
});

describe("problems", () => {
  test("the inventory's and the fleet's come at once", () => {
    const records = [
      vm(1, { vcpus: null }),
      vm(2, { custom_fields: { server_os: "freebsd15" } }),
      vm(3, { config_context: {} }),
    ];
    expect(problemsOf(records, { options: { onInvalid: "defer" } })).toEqual([
      expect.stringMatching(/^1 vcpus/),
      '2 no template for OS "freebsd15". Add it to `templates`, which has freebsd13 and freebsd14.',
      expect.stringMatching(/^3 no datastore/),
    ]);
  });

  test.each<[string, object, Props, RegExp]>([
    ["no datacenter", {}, { datacenter: undefined }, /no datacenter/],
    ["no cluster", { cluster_name: null }, {}, /no cluster/],
    ["a token in a name", { name: "${TfToken[TOKEN.1]}" }, {}, /name holds what cdktf takes/],
    ["a token in the config context", context({ x: ["#{TfToken[TOKEN.1]}"] }), {}, /configContext\.x\.0 holds/],
    ["a number token", context({ x: "-1.888154589708815e+289" }), {}, /configContext\.x holds/],
    ["a made-up token in a setting", {}, { extraConfig: { a: "${TfToken[TOKEN.999999999]}" } }, /extraConfig a holds/],
    ["decomposed Unicode", {}, { perVm: () => ({ note: "e\u0301" }) }, /note is not in Unicode's composed form/],
    ["a control character", {}, { perVm: () => ({ note: "a\0" }) }, /note holds a control character/],
    ["a name that is too long once stored", { name: "%".repeat(27) + "a" }, {}, /name takes 82 bytes/],
    ["a folder that is a pattern", context({ vmware_folder: "a/*" }), {}, /folder "a\/\*"/],
    ["a guestinfo key in extraConfig", {}, { extraConfig: { "guestinfo.userdata": "x" } }, /Set it there/],
    ["a large guestinfo value", {}, { extraConfig: { "guestinfo.x": "x".repeat(65537) } }, /takes 65 KiB/],
    ["CPUs that fill no socket", {}, { hardware: { coresPerSocket: 4 } }, /2 CPUs do not fill sockets of 4/],
    [
      "releasing the boot disk",
      disks({ 5: 10, 6: 10 }),
      { releasedDisks: [{ vm: 1, disk: 5, action: "delete" }] },
      /boot disk/,
    ],
    [
      "an unknown release",
      {},
      { releasedDisks: [{ vm: 1, disk: 5, action: "drop" as any }] },
      /Use delete, keep or detach/,
    ],
    ["rescue while held", { status: "offline" }, { rescue: { 1: { datastore: "d", path: "p" } } }, /Make it active/],
    ["two origins", {}, { adopt: [1], fromLoop: { vms: [1] } }, /both `adopt` and `fromLoop`/],
    ["a bad disk address", {}, { adopt: () => ({ disks: [{ label: "a", address: "0:1" }] }) }, /like scsi:0:1/],
    [
      "skipping without the guard",
      { vcpus: null },
      { protect: false, options: { onInvalid: "skip" } },
      /would destroy it/,
    ],
  ])("%s", (_, fields, props, message) => {
    expect(problemsOf([vm(1, fields)], props)).toContainEqual(expect.stringMatching(message));
  });

  test("user data past 64 KiB is refused", () => {
    const noise = createHash("shake256", { outputLength: 60_000 }).digest("base64");
    const perVm = () => ({ guest: { files: [{ path: "/big", content: noise }] } });
    expect(problemsOf([vm(1)], { perVm })).toEqual([expect.stringMatching(/guestinfo.userdata takes \d+ KiB/)]);
  });

  test("a name that clashes only under the fleet's defaults is found", () => {
    const records = [vm(1, { name: "twin" }), vm(2, { name: "twin", ...context({ vmware_folder: "prod" }) })];
    expect(problemsOf(records)).toEqual([]);
    expect(problemsOf(records, { placement: { folder: "prod" } })).toEqual([
      expect.stringMatching(/^1 .*VM 2/),
      expect.stringMatching(/^2 .*VM 1/),
    ]);
  });

  test("skipping leaves a warning", () => {
    const { fleet } = stackOf([vm(1), vm(2, { custom_fields: { server_os: "plan9" } })], {
      options: { onInvalid: "skip" },
    });
    expect(fleet.skipped).toMatchObject([{ id: 2, reason: "invalid" }]);
    expect(fleet.node.metadata).toMatchObject([{ data: expect.stringContaining("vm2 (VM 2)") }]);
  });
});

describe("settings", () => {
  test("perVm wins over NetBox, which wins over the props", () => {
    const record = vm(1, context({ vmware_folder: "netbox", vmware_cpu_reservation: 2 }));
    const hardware = { cpuReservationMhz: 1, memoryReservationMiB: 1, cpuHotAdd: true };
    const perVm = () => ({ hardware: { memoryReservationMiB: 3 }, placement: { datastoreCluster: "pod" } });
    const resource = resourceOf(record, { placement: { folder: "props" }, hardware, perVm });
    expect(resource).toMatchObject({
      folder: "netbox",
      cpu_reservation: 2,
      memory_reservation: 3,
      cpu_hot_add_enabled: true,
    });
    expect(resource).toHaveProperty("datastore_cluster_id");
    expect(resource).not.toHaveProperty("datastore_id");
  });

  test("waiting for the network is an option", () => {
    expect(resourceOf(vm(1)).wait_for_guest_net_timeout).toBe(0);
    expect(resourceOf(vm(1), { waitForNetworkMinutes: 7 }).wait_for_guest_net_timeout).toBe(7);
  });

  test("customize reaches the resource", () => {
    expect(resourceOf(vm(4), { customize: ({ resource }, { id }) => void (resource.bootDelay = id) }).boot_delay).toBe(
      4,
    );
  });

  test("a boot disk that is smaller than the template stops only a new VM", () => {
    const templates = { freebsd14: Template.fromAttributes({ templateId: "t", guestId: "g", diskGiB: 20 }) };
    const { clone, lifecycle } = resourceOf(vm(1), { templates });
    expect(clone.template_uuid).toContain("Give it 20 GiB");
    expect(lifecycle.ignore_changes).toContain("clone");
  });
});

describe("lookups", () => {
  test("there is one for each distinct object", () => {
    const { data } = synth(
      [1, 2, 3].map((id) => vm(id, { interfaces: { [id]: nic("a"), [id + 10]: nic("b", "backend") } })),
    );
    const counts = Object.fromEntries(
      Object.entries(data).map(([type, blocks]) => [type, Object.keys(blocks!).length]),
    );
    expect(counts).toEqual({
      cloudinit_config: 3,
      vsphere_compute_cluster: 1,
      vsphere_datacenter: 1,
      vsphere_datastore: 1,
      vsphere_distributed_virtual_switch: 1,
      vsphere_network: 2,
      vsphere_virtual_machine: 1,
    });
  });

  test("what another construct made is not looked up", () => {
    const { data, resource } = synth([vm(1, { interfaces: { 1: nic("a"), 2: nic("b", "constructor") } })], {
      clusters: { testcluster12: Cluster.fromAttributes({ id: "c", resourcePoolId: "pool" }) },
      datastores: { "my-datastore": Datastore.fromId("store") },
      networks: { "my-vmware-switch/my-vmware-network": Network.fromId("net") },
      switches: { "my-vmware-switch": Switch.fromId("uuid") },
      templates: { freebsd14: () => Template.fromAttributes({ templateId: "item", guestId: "guest" }) },
    });
    expect(Object.keys(data)).toEqual(["cloudinit_config", "vsphere_datacenter", "vsphere_network"]);
    expect(Object.values(data.vsphere_network)).toMatchObject([
      { name: "constructor", distributed_virtual_switch_uuid: "uuid" },
    ]);
    expect(resource.vsphere_virtual_machine["vm-1"]).toMatchObject({
      resource_pool_id: "pool",
      datastore_id: "store",
      clone: { template_uuid: "item" },
      network_interface: [{ network_id: "net" }, {}],
    });
  });

  test.each([
    ["10.0.0.0/24 [dmz]*", "10.0.0.0%2f24 \\[dmz]\\*"],
    ["network-12", "network\\-12"],
    ["..", "\\.."],
    ["${x}", "$${x}"],
  ])("the port group %s is found by %s", (name, pattern) => {
    const { data } = synth([vm(1, { interfaces: { 1: nic("a", name) } })]);
    expect(Object.values(data.vsphere_network)).toMatchObject([{ name: pattern }]);
  });
});

test("Ansible gets groups, and none of NetBox's punctuation", () => {
  const fields = {
    role: "Web Server",
    tenant: "shop",
    tags: ["a-b"],
    interfaces: { 1: nic("a", undefined, { ip: "192.0.2.1/24" }) },
  };
  const twin = (id: number) => vm(id, { name: "{{ x }}", ...context({ vmware_folder: `f${id}` }) });
  const { content } = synth([vm(1, fields), twin(2), twin(3)]).resource.local_file["ansible-inventory"];
  const { hosts, children } = JSON.parse(content).all;
  expect(Object.keys(hosts)).toEqual(["vm1", "-x-_2", "-x-_3"]);
  expect(hosts.vm1).toEqual({
    ansible_host: "192.0.2.1",
    netbox_id: 1,
    vm_uuid: "${vsphere_virtual_machine.vm-1.uuid}",
  });
  expect(Object.keys(children)).toEqual([
    "cluster_testcluster12",
    "os_freebsd14",
    "role_web_server",
    "tag_a_b",
    "tenant_shop",
  ]);
});
