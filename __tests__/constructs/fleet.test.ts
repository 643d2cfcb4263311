import { CloudinitProvider } from "@cdktf/provider-cloudinit/lib/provider";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { TerraformStack, Testing } from "cdktf";
import fc from "fast-check";
import { ShopStack } from "../../examples/own-stack";
import { Fleet, Template } from "../../lib";
import { GUARD_NAME } from "../../lib/stack-names";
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
    expect(synth([]).resource.terraform_data[GUARD_NAME]).toMatchObject({ lifecycle: { prevent_destroy: true } });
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

  test.each(["keep", "detach"] as const)("a disk to %s is not destroyed with its VM", (action) => {
    const record = vm(1, { status: "decommissioning", ...disks({ 10: 10, 11: 10 }) });
    const released = (props: Props) =>
      releasedKeysOf(synth([record], { releasedDisks: [{ vm: 1, disk: 11, action }], ...props }));
    expect(released({})).not.toContain("vm-1/disk-11/slot-1");
    expect(released({ forget: [1] })).toContain("vm-1/disk-11/slot-1");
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

test("Ansible gets groups, and none of NetBox's punctuation", () => {
  const fields = {
    role: "Web Server",
    tenant: "shop",
    tags: ["a-b"],
    interfaces: { 1: nic("a", undefined, { ip: "192.0.2.1/24" }) },
  };
  const twin = (id: number) => vm(id, { name: "{{ x }}", ...context({ vmware_folder: `f${id}` }) });
  const { content } = synth([vm(1, fields), twin(2), twin(3)]).resource.local_file["ansible-inventory"];
  const { children } = JSON.parse(JSON.parse(/format\((".*?"), join/.exec(content)![1]).replace("%s", "")).all;
  expect([...content.matchAll(/name = "(.*?)"/g)].map(([, name]) => name)).toEqual(["vm1", "-x-_2", "-x-_3"]);
  expect(Object.keys(children.os_freebsd14.hosts)).toEqual(["vm1", "-x-_2", "-x-_3"]);
  expect(Object.keys(children)).toEqual([
    "cluster_testcluster12",
    "os_freebsd14",
    "role_web_server",
    "tag_a_b",
    "tenant_shop",
  ]);
});
