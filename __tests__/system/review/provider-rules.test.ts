// Holds the review's rules to the provider: one VM for each edit, one plan, then the apply shows who was right.
import { reviewPlan, type PlanReview } from "../../../lib/review";
import { Workspace } from "../../../rig/tofu";
import { startVcenter, type Vcenter } from "../../../rig/vcenter";
import { describeWithProviders } from "../../support/providers";

const id = (address) => `\${data.vsphere_${address}.id}`;
const disk = (unit, more = {}) => ({ label: `Hard disk ${unit + 1}`, size: 10, unit_number: unit, ...more });
const nic = (last, more = {}) => ({
  network_id: id("network.front"),
  use_static_mac: true,
  mac_address: `00:50:56:00:00:0${last}`,
  ...more,
});
const generatedNic = (more = {}) => ({ network_id: id("network.front"), ...more });
const hotPlug = { cpu_hot_add_enabled: true, cpu_hot_remove_enabled: true, memory_hot_add_enabled: true };
const twoNics = { network_interface: [nic(1), nic(2)] };
const iso = { cdrom: [{ datastore_id: id("datastore.slow"), path: "rescue.iso" }] };

interface Edit {
  readonly from?: object;
  readonly to: object;
  readonly state?: "stopped" | "with Tools";
  readonly effects: readonly string[];
}

const EDITS: Record<string, Edit> = {
  "more CPUs": { to: { num_cpus: 4 }, effects: ["shutdown"] },
  "more CPUs, hot": { from: hotPlug, to: { num_cpus: 4 }, effects: ["live"] },
  "fewer CPUs, hot-add only": { from: { cpu_hot_add_enabled: true }, to: { num_cpus: 1 }, effects: ["shutdown"] },
  "fewer CPUs, hot": { from: hotPlug, to: { num_cpus: 1 }, effects: ["live"] },
  "more memory": { to: { memory: 4096 }, state: "with Tools", effects: ["shutdown"] },
  "more memory, hot": { from: hotPlug, to: { memory: 3072 }, effects: ["live"] },
  "less memory, hot": { from: hotPlug, to: { memory: 1024 }, effects: ["shutdown"] },
  "hot-add turned on": { to: { memory_hot_add_enabled: true }, effects: ["shutdown"] },
  "cores per socket": { to: { num_cores_per_socket: 2 }, effects: ["shutdown"] },
  firmware: { to: { firmware: "efi" }, effects: ["shutdown"] },
  "disk UUIDs": { to: { enable_disk_uuid: true }, effects: ["shutdown"] },
  "second controller": { to: { scsi_controller_count: 2 }, effects: ["shutdown"] },
  extra_config: { to: { extra_config: { a: "b" } }, effects: ["shutdown"] },
  "extra_config, live": { to: { extra_config: { a: "b" }, extra_config_reboot_required: false }, effects: ["live"] },
  reservation: { to: { memory_reservation: 512 }, effects: ["live"] },
  note: { to: { annotation: "new" }, effects: ["live"] },
  "larger disk": { to: { disk: [disk(0, { size: 20 })] }, effects: ["live"] },
  "new disk": { to: { disk: [disk(0), disk(1)] }, effects: ["live"] },
  "disk mode": { to: { disk: [disk(0, { disk_mode: "independent_persistent" })] }, effects: ["shutdown"] },
  "dropped disk": { from: { disk: [disk(0), disk(1)] }, to: { disk: [disk(0)] }, effects: ["disk-loss"] },
  "detached disk": {
    from: { disk: [disk(0), disk(1, { keep_on_remove: true })] },
    to: { disk: [disk(0)] },
    effects: ["disk-loss"],
  },
  "relabelled disk": {
    from: { disk: [disk(0), disk(1)] },
    to: { disk: [disk(0), disk(1, { label: "data" })] },
    effects: ["disk-loss", "live"],
  },
  "new NIC": { to: twoNics, effects: ["live"] },
  "dropped NIC": { from: twoNics, to: { network_interface: [nic(1)] }, effects: ["network", "shutdown"] },
  "dropped NIC, with Tools": {
    from: twoNics,
    to: { network_interface: [nic(1)] },
    state: "with Tools",
    effects: ["network"],
  },
  "rewired NIC": { to: { network_interface: [nic(1, { network_id: id("network.back") })] }, effects: ["network"] },
  "new MAC": { to: { network_interface: [nic(9)] }, effects: ["network"] },
  "limited NIC": { to: { network_interface: [nic(1, { bandwidth_limit: 100 })] }, effects: ["live"] },
  "limited NIC, generated MAC": {
    from: { network_interface: [generatedNic()] },
    to: { network_interface: [generatedNic({ bandwidth_limit: 100 })] },
    effects: ["network", "live"],
  },
  "other datastore": { to: { datastore_id: id("datastore.fast") }, effects: ["move"] },
  "other cluster": {
    to: { resource_pool_id: "${data.vsphere_compute_cluster.b.resource_pool_id}" },
    effects: ["move"],
  },
  "rescue CD-ROM": { to: iso, effects: ["live"] },
  "longer timeout": { to: { shutdown_wait_timeout: 5 }, effects: [] },
  "stopped, more CPUs": { to: { num_cpus: 4 }, state: "stopped", effects: ["power-on", "live"] },
  "stopped, rescue CD-ROM": { to: iso, state: "stopped", effects: ["power-on", "live"] },
  "stopped, other datastore": { to: { datastore_id: id("datastore.fast") }, state: "stopped", effects: ["move"] },
  "stopped, longer timeout": { to: { shutdown_wait_timeout: 5 }, state: "stopped", effects: [] },
};

const nameOf = (title) => title.replace(/\W+/g, "-");

function stack(settingsOf) {
  const named = (name) => ({ name, datacenter_id: id("datacenter.dc") });
  const vms = Object.entries(EDITS).map(([title, edit]) => [
    nameOf(title),
    {
      name: nameOf(title),
      resource_pool_id: "${data.vsphere_compute_cluster.a.resource_pool_id}",
      datastore_id: id("datastore.slow"),
      guest_id: "debian12_64Guest",
      clone: { template_uuid: id("virtual_machine.template") },
      wait_for_guest_net_timeout: 0,
      num_cpus: 2,
      memory: 2048,
      disk: [disk(0)],
      network_interface: [nic(1)],
      ...settingsOf(edit),
    },
  ]);
  return {
    terraform: { required_providers: { vsphere: { source: "vmware/vsphere" } } },
    data: {
      vsphere_datacenter: { dc: { name: "dc-01" } },
      vsphere_compute_cluster: { a: named("testcluster12"), b: named("testcluster13") },
      vsphere_datastore: { slow: named("my-datastore"), fast: named("fast-datastore") },
      vsphere_network: { front: named("my-vmware-network"), back: named("backend") },
      vsphere_virtual_machine: { template: named("debian12_template") },
    },
    resource: { vsphere_virtual_machine: Object.fromEntries(vms) },
  };
}

describeWithProviders("a review foretells what the provider does", () => {
  let vcenter: Vcenter;
  let workspace: Workspace;
  let review: PlanReview;
  let before, after;

  const vmsByName = async () => Object.fromEntries((await vcenter.vms()).map((vm) => [vm.name, vm]));
  const findingsOf = (title) => review.vms.find(({ name }) => name === nameOf(title))?.findings ?? [];

  beforeAll(async () => {
    vcenter = await startVcenter();
    workspace = await Workspace.create({ env: vcenter.env });
    await workspace.writeStack(stack(({ from }) => from));
    await workspace.apply("-parallelism=40");
    for (const [title, { state }] of Object.entries(EDITS)) {
      if (state === "stopped") await vcenter.powerOff(nameOf(title));
      if (state === "with Tools") {
        await vcenter.setExtraConfig(nameOf(title), { "SET.guest.toolsRunningStatus": "guestToolsRunning" });
      }
    }
    before = await vmsByName();

    await workspace.writeStack(stack(({ from, to }) => ({ ...from, ...to })));
    const plan = await workspace.plan();
    review = reviewPlan(plan.json);
    await workspace.apply("-parallelism=40", plan.file);
    after = await vmsByName();
  });
  afterAll(() => Promise.all([vcenter?.stop(), workspace?.dispose()]));

  test.each(Object.keys(EDITS))("%s", (title) => {
    const effects = new Set(findingsOf(title).map(({ effect }) => effect));
    expect([...effects]).toEqual(EDITS[title].effects);

    const [old, now] = [before[nameOf(title)], after[nameOf(title)]];
    expect({
      shutDown: now.history.shutdowns > old.history.shutdowns,
      poweredOn: now.power !== old.power,
      lostDisk: old.disks.some(({ uuid }) => !now.disks.some((disk) => disk.uuid === uuid)),
      moved: now.cluster !== old.cluster || now.datastore !== old.datastore,
    }).toEqual({
      shutDown: effects.has("shutdown"),
      poweredOn: effects.has("power-on"),
      lostDisk: effects.has("disk-loss"),
      moved: effects.has("move"),
    });
  });

  test.each([
    ["dropped disk", 'loses disk "Hard disk 2" (10 GiB), which is deleted with its data', false],
    ["detached disk", expect.stringMatching(/is detached and stays as detached-disk\/.*\.vmdk$/), true],
  ])("tells the fate of a %s's file", async (title, message, stays) => {
    expect(findingsOf(title)).toEqual([{ effect: "disk-loss", message }]);
    expect(await vcenter.hasFile(before[nameOf(title)].disks[1].file)).toBe(stays);
  });

  test.each([
    ["rewired NIC", "NIC 1 is rewired from my-vmware-network to backend"],
    ["other cluster", "moves cluster or pool from testcluster12 to testcluster13"],
    ["other datastore", "moves datastore from my-datastore to fast-datastore"],
    ["stopped, rescue CD-ROM", "gains a CD-ROM drive with [my-datastore] rescue.iso"],
  ])("names vSphere's objects: %s", (title, message) => {
    expect(findingsOf(title).map((finding) => finding.message)).toContain(message);
  });
});
