// One VM for each trap, one plan, and one apply that shows whether the review told the truth.
import { reviewPlan, type PlanReview } from "../../../lib";
import type { VcenterVm } from "../../../rig/vcenter-types";
import { context, disks, vm } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const hotAdd = { vmware_cpu_hot_add: true, vmware_memory_hot_add: true };
const policy = { vmware_storage_policy: "vSAN Default Storage Policy" };
const os = (server_os: string) => ({ custom_fields: { server_os } });
const [efi, linux] = [os("ubuntu2404"), os("debian12")];
const ownDatastore = (id: number) => ({
  disks: {
    [id * 10]: { name: "boot", size: 10 },
    [id * 10 + 1]: { name: "data", size: 5, custom_fields: { vmware_datastore: "pod-datastore-1" } },
  },
});
const sized = (id: number, ...sizes: number[]) =>
  disks(Object.fromEntries(sizes.map((gib, at) => [id * 10 + at, gib])));
const grown = context({ vmware_memory_reservation: 512 });

/** By name: the record's fields at first, and the edit. */
const VMS: Record<string, (id: number) => [object, object]> = {
  "tpm-later": () => [efi, context({ vmware_tpm: true, vmware_memory_reservation: 512 })],
  "tpm-unseen": () => [efi, grown],
  "tpm-dropped": () => [{ ...efi, ...context({ vmware_tpm: true }) }, grown],
  "tpm-gained": () => [efi, context({ vmware_tpm: true })],
  "reconfigure-fails": () => [{}, { vcpus: 4 }],
  snapshot: () => [{}, { vcpus: 4, disk: 20 }],
  "vmotion-fails": () => [{}, context({ vmware_datastore: "fast-datastore" })],
  "no-drs": () => [{}, { cluster_name: "testcluster13" }],
  "other-datastore": (id) => [ownDatastore(id), context({ vmware_datastore: "fast-datastore" })],
  "other-pool": (id) => [ownDatastore(id), context({ vmware_resource_pool: "test" })],
  "stopped-with-policy": () => [context(policy), context({ ...policy, vmware_resource_pool: "test" })],
  "vapp-iso": () => [{ ...os("debian13"), ...context({ vmware_client_cdrom: true }) }, {}],
  "freebsd-hot-add": () => [context(hotAdd), { vcpus: 4 }],
  "linux-across-3gb": () => [{ ...linux, ...context(hotAdd) }, { memory: 4096 }],
  "hot-add-off": () => [context(hotAdd), { vcpus: 4, ...context({}) }],
  "disk-removed": (id) => [sized(id, 10, 5, 6), {}],
  "disk-added": (id) => [sized(id, 10), sized(id, 10, 5)],
  "disk-misplaced": (id) => [sized(id, 10), {}],
  "slow-database": () => [{}, {}],
};
const idOf = (name: string) => Object.keys(VMS).indexOf(name) + 1;
const address = (name: string) => `vm-${idOf(name)}`;

function records(isEdited: (name: string) => boolean, more: Record<string, object> = {}) {
  return Object.entries(VMS).map(([name, fields]) => {
    const [first, edit] = fields(idOf(name));
    return vm(idOf(name), { name, ...first, ...(isEdited(name) && edit), ...more[name] });
  });
}

const templates = {
  freebsd14: "freebsd14_template",
  debian12: "debian12_template",
  debian13: "vapp_template",
  ubuntu2404: "efi_template",
};
const props = { templates, userData: "inline" } as const;
const edited = { ...props, perVm: ({ name }) => (name === "slow-database" ? { shutdownTimeoutMinutes: 10 } : {}) };

describeWithProviders("the provider's traps, on VMs that the library built", () => {
  const lab = Lab.per("suite");
  let [before, after]: Record<string, VcenterVm>[] = [];
  let review: PlanReview;
  let errors: string;
  const inVcenter = async () => Object.fromEntries((await lab.vcenter.vms()).map((one) => [one.name, one]));
  const said = (name: string, { vms } = review) =>
    (vms.find((one) => one.name === name)?.findings ?? []).map(({ effect, message }) => `${effect}: ${message}`);
  const notes = (name: string, { notes = [] } = review) => notes.filter((one) => one.name === name);
  const refused = async (name: string) => (await lab.vcenter.refusals()).find((one) => one.vm === name)?.reason;

  beforeAll(async () => {
    const { vcenter } = lab;
    await vcenter.createVm({ name: "vapp_template", guestId: "debian12_64Guest", vappIso: true, template: true });
    await lab.apply(
      records(() => false),
      props,
    );
    await vcenter.addTpm("tpm-later");
    await vcenter.failNext("reconfigure-fails", "reconfigure");
    await vcenter.takeSnapshot("snapshot");
    await vcenter.failNext("vmotion-fails", "vMotion");
    await vcenter.setDrs("testcluster13", false);
    await vcenter.powerOff("stopped-with-policy");
    await vcenter.removeDisk("disk-removed", 1);
    await vcenter.addDisk("disk-added", { sizeGib: 5, unit: 1 });
    before = await inVcenter();

    const plan = await lab.plan(
      records(() => true),
      edited,
    );
    if (plan.code !== 2) throw new Error(plan.text);
    review = reviewPlan(plan.json);
    errors = (await lab.workspace.tofu(["apply", "-parallelism=50", plan.file])).stderr.replace(/\s+/g, " ");
    after = await inVcenter();
  });

  test("a TPM that came later is kept, with no shutdown, once it is declared", () => {
    expect(after!["tpm-later"]).toMatchObject({ tpm: true, memoryReservationMib: 512, history: { shutdowns: 0 } });
  });

  test("the review says that it cannot see a TPM, on the EFI VMs that declare none", () => {
    expect(review.notes?.filter(({ message }) => message.includes("TPM")).map(({ name }) => name)).toEqual([
      "tpm-unseen",
    ]);
  });

  test("a TPM stays when its setting is taken away", () => {
    expect(after!["tpm-dropped"]).toMatchObject({ tpm: true, memoryReservationMib: 512, history: { shutdowns: 0 } });
  });

  test("a TPM is added with a shutdown", () => {
    expect(said("tpm-gained")).toEqual([expect.stringMatching(/^shutdown: .*gains a TPM/)]);
    expect(after!["tpm-gained"]).toMatchObject({ tpm: true, power: "poweredOn", history: { shutdowns: 1 } });
  });

  test("growing a disk under a snapshot is foretold to leave the VM off", async () => {
    expect(said("snapshot")).toContainEqual(expect.stringMatching(/^shutdown: .*has a snapshot.*LEAVES THE VM OFF/));
    expect(await refused("snapshot")).toContain("has a snapshot");
    expect(after!.snapshot!.power).toBe("poweredOff");
  });

  test.each([
    ["vmotion-fails", "injected fault"],
    ["no-drs", "needs a host"],
  ])("a move that vCenter did not make fails the apply: %s", async (name, reason) => {
    expect(await refused(name)).toContain(reason);
    expect(errors).toContain(`vCenter did not move ${name}.`);
    expect(errors.match(/vCenter did not move/g)).toHaveLength(2);
  });

  test.each([
    ["other-datastore", "fast-datastore"],
    ["other-pool", "my-datastore"],
  ])("the review names a disk that a move takes along: %s", (name, datastore) => {
    expect(said(name)).toContainEqual(
      expect.stringContaining(`move: disk "Hard disk 2" is taken along from pod-datastore-1 to ${datastore}.`),
    );
    expect(after![name]!.disks[1]!.datastore).toBe(datastore);
  });

  test("with a storage policy, even a move powers a stopped VM on", () => {
    expect(said("stopped-with-policy")[0]).toMatch(/^power-on/);
    expect(after!["stopped-with-policy"]!.power).toBe("poweredOn");
  });

  test("a template with vApp ISO transport is cloned, given a client CD-ROM", () => {
    expect(after!["vapp-iso"]).toMatchObject({ cdroms: [{}], power: "poweredOn" });
  });

  test.each([
    ["freebsd-hot-add", "FreeBSD cannot be resized", "not supported"],
    ["linux-across-3gb", "across 3 GB", "across 3 GB"],
  ])("hot-add that the guest lacks is foretold to fail: %s", async (name, foretold, reason) => {
    expect(said(name)[0]).toMatch(new RegExp(`^shutdown: .*the apply fails: .*${foretold}`));
    expect(await refused(name)).toContain(reason);
    expect(after![name]).toEqual(before![name]);
  });

  test("turning hot-add off in the same apply resizes such a guest", () => {
    expect(said("hot-add-off").join()).not.toContain("fails");
    expect(after!["hot-add-off"]).toMatchObject({ cpus: 4, power: "poweredOn" });
  });

  test("a clone has its template's logging", () => {
    expect(Object.values(before!).filter(({ logging }) => !logging)).toEqual([]);
  });

  test("the shutdown time-out reaches the provider, and leaves the VM alone", async () => {
    const { resources } = await lab.workspace.state();
    const found = resources.find(({ mode, name }) => mode === "managed" && name === address("slow-database"));
    expect(found?.instances[0]?.attributes.shutdown_wait_timeout).toBe(10);
    expect(after!["slow-database"]).toEqual(before!["slow-database"]);
  });

  test("the review says that a disk which was removed in vCenter is gone", () => {
    expect(said("disk-removed")).toEqual([
      expect.stringMatching(/^disk-loss: disk "Hard disk 2" \(5 GiB\) was removed in vCenter and is gone/),
      expect.stringMatching(/^live: gains disk "Hard disk 2"/),
    ]);
    expect(after!["disk-removed"]!.disks[2]!.uuid).toBe(before!["disk-removed"]!.disks[1]!.uuid);
  });

  test("recording a disk that was added in vCenter is enough", () => {
    expect(said("disk-added")).toEqual([]);
    expect(after!["disk-added"]).toEqual(before!["disk-added"]);
  });

  const undone = ["reconfigure-fails", "freebsd-hot-add", "linux-across-3gb"];
  const afterwards = (more?: Record<string, object>) => records((name) => !undone.includes(name), more);

  test("what would harm a VM is refused, with its remedy", async () => {
    await lab.vcenter.addDisk("disk-misplaced", { sizeGib: 5, unit: 4 });
    const slips = afterwards({
      "disk-misplaced": sized(idOf("disk-misplaced"), 10, 5),
      "disk-added": sized(idOf("disk-added"), 10, 5, 7),
      "slow-database": context({ vmware_tpm: true }),
      "vapp-iso": context({}),
    });
    const text = refusal(await lab.plan(slips, edited));
    await lab.vcenter.removeDisk("disk-misplaced", 1);
    expect(text).toContain("would move a disk of disk-misplaced to scsi:0:1");
    expect(text).toContain("A recorded disk of disk-added was added in vCenter");
    expect(text).toContain("slow-database can have no TPM, since it has a BIOS");
    expect(text).toContain("requires a client CDROM");
  });

  test("the next review finds the VM that was left off, and the remedies settle the rest", async () => {
    await lab.vcenter.removeSnapshots("snapshot");
    await lab.vcenter.migrate("no-drs", "testcluster13");
    const ignoreChanges = ["disk[1].label", "disk[1].keep_on_remove"];
    const plan = await lab.plan(afterwards({ "disk-added": sized(idOf("disk-added"), 10, 5, 7) }), {
      ...edited,
      perVm: (one) => (one.name === "disk-added" ? { ignoreChanges } : edited.perVm(one)),
    });
    const retried = ["snapshot", "vmotion-fails", "other-datastore", "other-pool", "disk-added"];
    expect(Object.keys(vmChanges(plan)).sort()).toEqual(retried.map(address).sort());
    expect(notes("reconfigure-fails", reviewPlan(plan.json))).toMatchObject([
      { message: expect.stringContaining("is off now") },
    ]);

    await lab.applyAgain(plan.file);
    await lab.expectSettled();
    expect(await inVcenter()).toMatchObject({
      snapshot: { power: "poweredOn", disks: [{ sizeGib: 20 }] },
      "other-pool": { disks: [{}, { datastore: "pod-datastore-1" }] },
      "disk-added": { disks: [{}, { uuid: before!["disk-added"]!.disks[1]!.uuid }, { sizeGib: 7 }] },
    });
  });
});
