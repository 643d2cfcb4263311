import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadInventory } from "../../lib";
import { guardKeysOf, synth } from "../support/fleet";

// Users' state holds everything in expected.json. If this test fails, the code is wrong: never edit that file's values.
const FIXTURE = join(__dirname, "../fixtures/state-compatibility");
const RELEASED = JSON.parse(readFileSync(join(FIXTURE, "expected.json"), "utf8"));

function pinned() {
  const json = synth([], {
    inventory: loadInventory(join(FIXTURE, "inventory.json")),
    vsphereTags: { category: "NetBox" },
    customAttributes: { "Service id": "service_id" },
    releasedDisks: [{ vm: 2, disk: 21, action: "delete" }],
    adopt: [3],
    fromLoop: { vms: [4] },
  });
  const vms = Object.entries<any>(json.resource.vsphere_virtual_machine).filter(([name]) => name !== "vm");
  return {
    addresses: Object.entries<any>(json.resource).flatMap(([type, named]) =>
      Object.keys(named).map((name) => `${type}.${name}`),
    ),
    guardKeys: guardKeysOf(json),
    statePath: json.terraform.backend.local.path,
    rules: Object.values<any>(json.resource.vsphere_compute_cluster_vm_anti_affinity_rule).map(({ name }) => name),
    vms: Object.fromEntries(vms.map(([name, resource]) => [name, managedPartOf(resource)])),
  };
}

/** Whatever would plan a change, with references to lookups left out, since those may be renamed. */
function managedPartOf({ extra_config: guestinfo, lifecycle, ...attributes }: any) {
  const metadata = guestinfo && JSON.parse(atob(guestinfo["guestinfo.metadata"]));
  return {
    ...JSON.parse(JSON.stringify(attributes).replace(/\$\{data\.(\w+)\.[^.]+\./g, "${$1.")),
    ignored: lifecycle.ignore_changes.toSorted(),
    instanceId: metadata?.["instance-id"],
    // An existing VM ignores the key, and is compared by the first of the network's digests.
    fingerprint: guestinfo?.["guestinfo.netbox-vsphere.fingerprint"].replace(/_\w+/, ""),
    guestinfoKeys: guestinfo && Object.keys(guestinfo),
    userDataIsSensitive: guestinfo?.["guestinfo.userdata"].startsWith("${sensitive("),
  };
}

/** Takes out what is new and harmless to an existing state, so that the rest can be compared whole. */
function withoutAdditions(today: any) {
  const isRecord = (address: string) => address.startsWith("terraform_data.");
  return {
    ...today,
    addresses: today.addresses.filter((address: string) => RELEASED.addresses.includes(address) || !isRecord(address)),
    guardKeys: today.guardKeys.filter((key: string) => RELEASED.guardKeys.includes(key)),
    vms: Object.fromEntries(
      Object.entries<any>(today.vms).map(([name, vm]) => {
        const released = RELEASED.vms[name];
        const ignored = vm.ignored.filter((path: string) => released.ignored.includes(path));
        const guestinfoKeys = vm.guestinfoKeys?.filter(
          (key: string) => released.guestinfoKeys?.includes(key) || !vm.ignored.includes(`extra_config["${key}"]`),
        );
        return [name, { ...withoutNewIgnored(vm, released, vm.ignored), ignored, guestinfoKeys }];
      }),
    ),
  };
}

function withoutNewIgnored(value: any, released: any, ignored: string[], path = ""): any {
  if (typeof value !== "object" || typeof released !== "object") return value;
  if (Array.isArray(value)) {
    return value.map((item, index) => withoutNewIgnored(item, released[index], ignored, `${path}[${index}]`));
  }
  const pathOf = (key: string) => (path ? `${path}.${key}` : key);
  const isIgnored = (key: string) => ignored.includes(pathOf(key)) || ignored.includes(path);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key]) => key in released || !isIgnored(key))
      .map(([key, item]) => [key, withoutNewIgnored(item, released[key], ignored, pathOf(key))]),
  );
}

test("what users' state depends on is as it was released", () => {
  expect(withoutAdditions(pinned())).toEqual(RELEASED);
});

describe("the comparison", () => {
  function edited(edit: (today: any, vm: any) => unknown) {
    const today = structuredClone(RELEASED);
    edit(today, today.vms["vm-1"]);
    return withoutAdditions(today);
  }

  test.each<[string, Parameters<typeof edited>[0]]>([
    ["an ignored attribute", (_, vm) => vm.ignored.push("boot_delay") && (vm.boot_delay = 1)],
    ["an ignored attribute of a disk", (_, vm) => vm.ignored.push("disk[0].io_limit") && (vm.disk[0].io_limit = 1)],
    ["an attribute of an ignored block", (_, vm) => (vm.clone.timeout = 60)],
    ["a guard key", (today) => today.guardKeys.push("vm-1/more")],
    ["a terraform_data", (today) => today.addresses.push("terraform_data.more")],
  ])("accepts the addition of %s", (_, edit) => {
    expect(edited(edit)).toEqual(RELEASED);
  });

  test.each<[string, Parameters<typeof edited>[0]]>([
    ["a new attribute that is not ignored", (_, vm) => (vm.boot_delay = 1)],
    ["a new attribute of a disk", (_, vm) => (vm.disk[0].io_limit = 1)],
    ["a changed value, even an ignored one", (_, vm) => (vm.firmware = "efi")],
    ["an attribute that is no longer ignored", (_, vm) => vm.ignored.pop()],
    ["a lost guard key", (today) => today.guardKeys.pop()],
    ["a new object in vCenter", (today) => today.addresses.push("vsphere_folder.more")],
  ])("refuses %s", (_, edit) => {
    expect(edited(edit)).not.toEqual(RELEASED);
  });
});
