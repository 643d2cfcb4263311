import { disk, findingsOf, nic, priorState, vmChange } from "../support/plans";

const networks = priorState(
  ["front", "back"].map((name, index) => ({
    mode: "data",
    type: "vsphere_network",
    name,
    values: { id: `dvportgroup-${index + 1}`, name },
  })),
);
const update = (edit) => findingsOf([vmChange(1, ["update"], edit)], networks);
const SHUTDOWN = "shutdown: will be shut down and restarted:";
const withoutTools = { vmware_tools_status: "guestToolsNotRunning" };

describe("settings", () => {
  test.each([
    [{ to: { num_cpus: 4 } }, `${SHUTDOWN} CPUs go from 2 to 4, and CPU hot-add is off`],
    [{ from: { cpu_hot_add_enabled: true }, to: { num_cpus: 4 } }, "live: CPUs go from 2 to 4"],
    [
      { from: { cpu_hot_add_enabled: true }, to: { num_cpus: 1 } },
      `${SHUTDOWN} CPUs go from 2 to 1, and CPU hot-remove is off`,
    ],
    [{ from: { memory_hot_add_enabled: true }, to: { memory: 4096 } }, "live: memory goes from 2048 to 4096 MiB"],
    [
      { from: { memory_hot_add_enabled: true }, to: { memory: 1024 } },
      `${SHUTDOWN} memory goes from 2048 to 1024 MiB, and memory cannot shrink live`,
    ],
    [
      { from: { ...withoutTools, firmware: "bios" }, to: { firmware: "efi" } },
      "shutdown: will be powered off (no VMware Tools running) and restarted: firmware goes from bios to efi",
    ],
    [
      { from: { extra_config: { a: "1", b: "1" } }, to: { extra_config: { a: "1", b: "2", c: "1" } } },
      `${SHUTDOWN} extra_config changes (b, c)`,
    ],
    [{ to: { name: "renamed" } }, "live: is renamed to renamed"],
    [{ to: { folder: "web" } }, "move: moves folder from (none) to web"],
    [{ to: { tags: ["urn:1"] } }, "live: its tags change"],
    [{ to: { from_a_newer_provider: 1 } }, expect.stringMatching(/^shutdown: .*assumes the worst/)],
  ])("%j", (edit, finding) => expect(update(edit)).toEqual([finding]));

  test("hot-add that is turned on in the same apply does not help", () => {
    expect(update({ to: { num_cpus: 4, cpu_hot_add_enabled: true } })[0]).toContain("CPU hot-add is off");
  });

  test("reboot_required, timeouts and empty values of another kind are no change", () => {
    const from = { tags: null, annotation: null, vbs_enabled: null, custom_attributes: null };
    const to = { tags: [], annotation: "", vbs_enabled: false, custom_attributes: {} };
    expect(update({ from, to: { ...to, reboot_required: true, shutdown_wait_timeout: 9 } })).toEqual([]);
  });

  test("a value that is not yet known may cost a shutdown", () => {
    expect(update({ to: { memory: undefined }, change: { after_unknown: { memory: true } } })).toEqual([
      `${SHUTDOWN} memory goes from 2048 to (known after apply) MiB, and memory hot-add is off`,
    ]);
  });

  test("extra_config_reboot_required = false does not hide a resize", () => {
    expect(update({ to: { num_cpus: 4, extra_config: { a: "1" }, extra_config_reboot_required: false } })).toEqual([
      expect.stringMatching(/^shutdown: needs a shutdown, .* failing the apply: CPUs go/),
      "live: extra_config changes (a)",
    ]);
  });
});

test("pools of one name are told apart by their clusters, and one that the plan does not know keeps its id", () => {
  const data = (type, values) => ({ mode: "data", type, name: values.id, values });
  const places = priorState(
    [1, 2].flatMap((n) => [
      data("vsphere_resource_pool", { id: `pool-${n}`, name: "web", parent_resource_pool_id: `root-${n}` }),
      data("vsphere_compute_cluster", { id: `domain-${n}`, name: `cluster${n}`, resource_pool_id: `root-${n}` }),
    ]),
  );
  const move = (from, to) =>
    findingsOf([vmChange(1, ["update"], { from: { resource_pool_id: from }, to: { resource_pool_id: to } })], places);
  expect(move("pool-1", "pool-2")).toEqual(["move: moves cluster or pool from cluster1/web to cluster2/web"]);
  expect(move("resgroup-9", "root-2")).toEqual(["move: moves cluster or pool from resgroup-9 to cluster2"]);
});

describe("a stopped VM", () => {
  const from = { power_state: "off" };

  test("is powered on, not shut down", () => {
    expect(update({ from, to: { num_cores_per_socket: 2 } })).toEqual([
      "power-on: is off, and this update will power it on",
      "live: num_cores_per_socket goes from (none) to 2",
    ]);
  });

  test("stays off if it is only tagged or moved", () => {
    expect(update({ from, to: { folder: "web", tags: ["urn:1"] } }).join()).not.toContain("power-on");
  });
});

describe("disks", () => {
  const from = { disk: [disk(0), disk(1), disk(2)] };

  test.each([
    [{ label: "<deleted>" }, 'disk-loss: loses disk "Hard disk 2" (10 GiB), which is deleted with its data'],
    [
      { label: "<remove, keep disk>" },
      'disk-loss: loses disk "Hard disk 2" (10 GiB), which is detached and stays as vm/vm_1.vmdk',
    ],
    [{ size: 20 }, 'live: disk "Hard disk 2" grows from 10 to 20 GiB'],
    [{ unit_number: 5 }, `${SHUTDOWN} disk "Hard disk 2": unit_number goes from 1 to 5`],
    [{ datastore_id: "datastore-9" }, 'move: disk "Hard disk 2" moves datastore from (none) to datastore-9'],
    [{ thin_provisioned: true }, expect.stringContaining("the apply fails")],
  ])("%j on the middle one", (more, finding) => {
    expect(update({ from, to: { disk: [disk(0), disk(1, more), disk(2)] } })).toEqual([finding]);
  });

  test("a new one", () => {
    expect(update({ to: { disk: [disk(0), disk(1)] } })).toEqual(['live: gains disk "Hard disk 2" (10 GiB)']);
  });
});

describe("NICs", () => {
  test("removing the first of two rewires the other", () => {
    const second = nic(2, { network_id: "dvportgroup-2" });
    expect(update({ from: { network_interface: [nic(1), second] }, to: { network_interface: [second] } })).toEqual([
      "network: NIC 1 changes its MAC from 00:50:56:00:00:01 to 00:50:56:00:00:02",
      "network: NIC 1 is rewired from front to back",
      "network: loses NIC 2 (00:50:56:00:00:02 on back)",
    ]);
  });

  test("another adapter type cuts the power where Tools is not running", () => {
    expect(update({ from: withoutTools, to: { network_interface: [nic(1, { adapter_type: "e1000" })] } })).toEqual([
      "network: NIC 1 is replaced by a new e1000 adapter",
      expect.stringMatching(/^shutdown: .*NIC 1 is unplugged while VMware Tools is not running/),
    ]);
  });

  test("any edit puts a generated MAC at risk, but only on its own NIC", () => {
    const generated = (last, more = {}) => nic(last, { use_static_mac: false, ...more });
    const from = { network_interface: [generated(1), generated(2)] };
    expect(update({ from, to: { network_interface: [generated(1), generated(2, { bandwidth_limit: 5 })] } })).toEqual([
      "network: NIC 2 may lose its MAC 00:50:56:00:00:02, which is not static",
      "live: NIC 2: bandwidth_limit goes from (none) to 5",
    ]);
  });
});

test("a CD-ROM drive needs the VM to be off, and another ISO does not", () => {
  const cdrom = (path) => ({ cdrom: [{ datastore_id: "datastore-1", path }] });
  expect(update({ to: cdrom("rescue.iso") })).toEqual([expect.stringMatching(/rescue.iso; .* power it off before/)]);
  expect(update({ from: cdrom("a.iso"), to: cdrom("b.iso") })).toEqual([
    "live: its CD-ROM goes from [datastore-1] a.iso to [datastore-1] b.iso",
  ]);
});
