import { contextValue, customField, defaultConventions } from "../../lib/inventory";
import { problemsOf, saying, specOf, vm } from "./records";

test.each([
  [{ service_id: 310 }, "310-vm1"],
  [{ service_id: 0 }, "0-vm1"],
  [{ service_id: { value: "mail", label: "Mail" } }, "mail-vm1"],
  [{ service_id: { id: 4, name: "mail" } }, "mail-vm1"],
  [{ service_id: null }, "XXX-vm1"],
  [{}, "vm1"],
])("the custom fields %j give the name %s", (custom_fields, name) => {
  expect(specOf(vm({ custom_fields })).vsphereName).toBe(name);
});

test("the OS is server_os, then the platform's slug", () => {
  const platform = { name: "Rocky 9", slug: "rocky9" };
  expect(specOf(vm({ platform, custom_fields: { server_os: null } })).os).toBe("rocky9");
  expect(specOf(vm({ custom_fields: { server_os: platform } })).os).toBe("rocky9");
});

test("placement, hardware, disks and guest settings come from the config context, under any key", () => {
  const vsphere = {
    vmware_datacenter: "dc",
    vmware_cluster: "prod",
    vmware_resource_pool: "web",
    vmware_folder: "/prod/ web/",
    vmware_datastore: "ssd",
    vmware_storage_policy: "gold",
    vmware_cores_per_socket: "2",
    vmware_cpu_hot_add: "yes",
    vmware_memory_hot_add: false,
    vmware_cpu_reservation: 500,
    vmware_memory_reservation: 1024,
    vmware_anti_affinity: 310,
    vmware_switch: "dvs",
    disks: { data: { vmware_datastore: "hdd", vmware_storage_policy: "bronze" } },
  };
  const disks = { 1: { name: "system", size: 20 }, 2: { name: "data", size: 50 } };
  const spec = specOf(vm({ disks, config_context: { vsphere, guest: { timezone: " UTC" } } }));
  expect(spec).toMatchObject({
    placement: {
      datacenter: "dc",
      cluster: "prod",
      resourcePool: "web",
      folder: "prod/web",
      datastore: "ssd",
      storagePolicy: "gold",
    },
    hardware: {
      coresPerSocket: 2,
      cpuHotAdd: true,
      memoryHotAdd: false,
      cpuReservationMhz: 500,
      memoryReservationMiB: 1024,
    },
    antiAffinityKey: "310",
    interfaces: [{ switch: "dvs" }],
    guest: { timezone: " UTC" },
  });
  expect(spec.disks).toStrictEqual([
    { id: 1, name: "system", sizeGiB: 20 },
    { id: 2, name: "data", sizeGiB: 50, datastore: "hdd", storagePolicy: "bronze" },
  ]);
});

test("a VM's field wins over its custom field, and that over the config context", () => {
  const context = { config_context: { vmware_datastore: "context" } };
  const custom = { ...context, custom_fields: { vmware_datastore: "custom" } };
  const records = [
    { ...context, custom_fields: { vmware_datastore: "" } },
    custom,
    { ...custom, vmware_datastore: "own" },
  ];
  expect(records.map((fields) => specOf(vm(fields)).placement.datastore)).toEqual(["context", "custom", "own"]);
});

test("a host takes the place of the cluster, and a datastore cluster that of the datastore", () => {
  const config_context = { vmware_standalone_host: "esx1", vmware_datastore: "ssd", vmware_datastore_cluster: "pod" };
  expect(specOf(vm({ cluster_name: "prod", config_context })).placement).toStrictEqual({
    host: "esx1",
    datastoreCluster: "pod",
  });
});

test.each([
  [{ config_context: { b: { vmware_folder: "y" }, a: { vmware_folder: "x" } } }, 'twice, as "x" and as "y"'],
  [{ vmware_datastore: ["a"] }, "vmware_datastore is a list. Make it text"],
  [{ vmware_cpu_hot_add: "maybe" }, "Make it true or false"],
  [{ vmware_cores_per_socket: 4 }, "2 vcpus do not fill sockets of 4 cores"],
  [{ vmware_cores_per_socket: 0 }, "sockets of 0 cores"],
  [{ vmware_memory_reservation: 4096 }, "Reserve less"],
  [{ vmware_folder: "a/../b" }, "Write the path from the top"],
  [{ vmware_datastore_cluster: "pod", disks: { 1: { size: 20, vmware_datastore: "a" } } }, "on a datastore cluster"],
  [{ platform: null }, "it has no OS"],
  [{ primary_ip4: "web1" }, 'the primary address "web1" is not an IP address'],
  [{ name: null }, "name is missing"],
  [{ name: "é".repeat(41) }, "82 bytes long"],
  [{ name: "a\nb" }, "control character"],
])("%j is refused", (fields, message) => {
  expect(problemsOf([vm(fields)])).toEqual(saying(message));
});

test("a site's own conventions replace the defaults, and can fall back on them", () => {
  const record = vm({ custom_fields: { tier: { value: "gold" } }, config_context: { site: { pool: "web" } } });
  const spec = specOf(record, {
    conventions: {
      name: (vm) => defaultConventions.name(vm)?.toUpperCase(),
      os: undefined,
      datastore: (vm) => `ds-${customField(vm, "tier")}`,
      resourcePool: (vm) => contextValue(vm, "pool"),
      network: (nic, vm) => `${vm.name}-${nic.name}`,
    },
  });
  expect(spec).toMatchObject({
    vsphereName: "VM1",
    os: "debian12",
    placement: { datastore: "ds-gold", resourcePool: "web" },
    interfaces: [{ network: "vm1-eth0" }],
  });
});

test.each([
  [{ os: (vm: any) => vm.tenant.slug }, "conventions.os threw TypeError"],
  [{ name: () => undefined }, "conventions.name returned nothing"],
  [{ folder: async () => "a" }, "conventions.folder returned a map. Make it return text"],
  [{ hardware: () => ({ cores: 2 }) }, "any of coresPerSocket"],
  [{ hardware: () => ({ coresPerSocket: 0.5 }) }, "coresPerSocket is 0.5"],
])("a faulty convention is a problem of the VM: %#", (conventions: any, message) => {
  expect(problemsOf([vm()], { conventions })).toEqual(saying(message));
});
