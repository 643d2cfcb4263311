import { join } from "node:path";
import fc from "fast-check";
import { InventoryError, loadInventory, parseInventory } from "../../lib/inventory";
import { fixture, nic, problemsOf, readFixture, saying, specOf, vm, withNics } from "./records";

test("the sample becomes complete VMs", () => {
  const { vms } = loadInventory(fixture("keyed-inventory.json"));
  expect(vms.map(({ vsphereName }) => vsphereName)).toEqual(["310-mail1.example.org", "XXX-ns1.example.org"]);
  expect(vms[0]).toMatchObject({ os: "freebsd14", cpus: 2, memoryMiB: 4096, primaryAddress: "192.0.2.41" });
  expect(vms[0].cluster).toStrictEqual({ id: 4, name: "lab" });
  expect(vms[0].placement).toStrictEqual({ cluster: "testcluster12", datastore: "my-datastore" });
  expect(vms[0].disks).toStrictEqual([{ sizeGiB: 40 }]);
  expect(vms[0].interfaces).toStrictEqual([
    {
      id: 5120,
      name: "vmx0",
      mac: "00:50:56:00:14:00",
      network: "my-vmware-network",
      switch: "my-vmware-switch",
      addresses: ["192.0.2.41/24"],
      gateway4: "192.0.2.1",
    },
    {
      id: 5121,
      name: "vmx1",
      mac: "00:50:56:00:14:01",
      network: "backend",
      switch: "my-vmware-switch",
      addresses: ["198.51.100.41/24"],
      routes: [{ to: "203.0.113.0/24", via: "198.51.100.1" }],
    },
  ]);
});

test("the example has VMs to build, one to skip and one to destroy", () => {
  const { vms, skipped, decommissioned } = loadInventory(join(__dirname, "../../examples/inventory.json"));
  expect([vms, skipped, decommissioned].map((list) => list.map(({ id }) => id))).toEqual([
    [101, 102, 103],
    [104],
    [105],
  ]);
});

test.each([
  ["numbers as strings", { id: "1", vcpus: "2.0", memory: " 2048 ", disk: "20" }],
  ["a status as NetBox shows it", { status: " Active" }],
  ["a status as the API gives it", { status: { value: "active", label: "Active" } }],
  ["stray spaces", { name: " vm1\t", interfaces: { " 100 ": { "name ": "eth0 ", " vmware_network": " lan" } } }],
  ["empty maps as lists", { custom_fields: [], config_context: [], disks: [], tags: {} }],
  ["nulls", { custom_fields: null, config_context: null, disks: null, tags: null, tenant_id: null }],
  ["interfaces in a list", { interfaces: [nic({ id: 100, routes: [] })] }],
  ["a list of one written as its item", { interfaces: nic({ id: 100 }) }],
  ["fields of the site's own", { owner: "ops", description: "", comments: "x", serial: "1" }],
])("%s change nothing", (_, fields) => {
  expect(specOf(vm(fields))).toStrictEqual(specOf(vm()));
});

test("an empty inventory is a map or a list, and notes are no VMs", () => {
  for (const value of [{}, [], { $schema: "x", _comment: "y" }]) expect(parseInventory(value).vms).toEqual([]);
});

test.each([
  ["a key that is not the id", { 2: vm() }, 'the VM under the key "2" has the id 1'],
  ["a name as the key", { web: vm({ id: undefined }) }, 'the VM under the key "web" has no id'],
  ["a VM under a note's key", { _1: vm() }, 'the VM under the key "_1" has the id 1'],
  ["one id in two spellings", { 1: vm(), "01": vm() }, "VM id 1 is given twice"],
  ["one id twice in a list", [vm(), vm()], "VM id 1 is given twice"],
  ["no id in a list", [vm({ id: null })], "VM 1 of the list has no id"],
  ["a fractional id", [vm({ id: 1.5 })], "has the id 1.5"],
  ["a VM that is null", { 1: null }, "Make it a map of fields"],
  ["no collection at all", undefined, "but found undefined"],
])("%s is a fault of the whole input, even where invalid VMs are skipped", (_, value, message) => {
  expect(problemsOf(value, { onInvalid: "skip" })).toEqual(saying(message));
});

test.each(
  [
    [vm({ memory: undefined, memroy: 1024 }), "memroy", "memory"],
    [vm({ configContext: {} }), "configContext", "config_context"],
    [vm({ virtual_disks: [] }), "virtual_disks", "disks"],
    [vm({ custom_fields: { serviceid: 1 } }), "serviceid", "service_id"],
    [vm({ config_context: { site: { vmware_datastor: "x" } } }), "vmware_datastor", "vmware_datastore"],
    [withNics({ gatway: "192.0.2.1" }), "gatway", "gateway"],
    [withNics({ mac: "02:00:00:00:00:01" }), "mac", "mac_address"],
    [withNics({ ipv6: "2001:db8::1/64" }), "ipv6", "ip6"],
    [withNics({ ip: { address: "192.0.2.5/24", rol: "vip" } }), "rol", "role"],
  ].map(([record, slip, meant]) => ({ record, slip, meant })),
)("$slip gets the suggestion $meant", ({ record, slip, meant }) => {
  expect(problemsOf([record])).toContainEqual(
    expect.stringContaining(`"${slip}" is unknown. Did you mean "${meant}"?`),
  );
});

test("ordinary words in a config context are no slips", () => {
  const config_context = { ntp: { servers: ["a"] }, vmware_cluster_id: 7, interfaces: { eth0: { router: true } } };
  expect(problemsOf([vm({ config_context })])).toEqual([]);
});

test("whatever a field holds, the result is an inventory or an InventoryError", () => {
  const sample = readFixture("keyed-inventory.json")[2041];
  const vmField = fc.constantFrom(...Object.keys(sample), "disks", "primary_ip4", "url");
  const nicField = fc.constantFrom("name", "ip", "gateway", "routes", "mtu", "parent", "vid", "mac_address", "vrf");
  fc.assert(
    fc.property(vmField, nicField, fc.jsonValue(), fc.boolean(), (outer, inner, value, inside) => {
      const record = structuredClone(sample);
      if (inside) record.interfaces[5120][inner] = value;
      else record[outer] = value;
      try {
        const { vms, problems } = parseInventory([record]);
        return vms.length === 1 && problems.length === 0;
      } catch (error) {
        return error instanceof InventoryError && !error.message.includes(" threw ");
      }
    }),
    { numRuns: 400 },
  );
});
