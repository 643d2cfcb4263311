import { Cluster, Datastore, Network, Switch, Template } from "../../lib";
import { nic, synth, vm } from "../support/fleet";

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
