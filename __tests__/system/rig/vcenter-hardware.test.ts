import { startVcenter, type Vcenter } from "../../../rig/vcenter";

let vcenter: Vcenter;
beforeAll(async () => (vcenter = await startVcenter()));
afterAll(() => vcenter?.stop());

test("a VM is made with a TPM, a snapshot, and disks on unlike controllers", async () => {
  const vm = await vcenter.createVm({
    name: "born",
    tpm: true,
    snapshot: true,
    moreControllers: [{ type: "lsilogic-sas" }],
    disks: [{ sizeGib: 10 }, { sizeGib: 5, unit: 15, datastore: "fast-datastore" }],
  });
  expect(vm).toMatchObject({
    tpm: true,
    firmware: "efi",
    hasSnapshot: true,
    scsiTypes: ["pvscsi", "lsilogic-sas"],
    disks: [{ unit: 0 }, { unit: 15, datastore: "fast-datastore" }],
  });
});

test("the same is done to a VM later, and undone", async () => {
  await vcenter.createVm({ name: "later" });
  await vcenter.addTpm("later");
  await vcenter.addController("later", { type: "lsilogic" });
  await vcenter.addDisk("later", { sizeGib: 5, unit: 15, datastore: "fast-datastore" });
  await vcenter.addDisk("later", { sizeGib: 6, unit: 7 });
  await vcenter.takeSnapshot("later");
  expect(await vcenter.vm("later")).toMatchObject({
    tpm: true,
    hasSnapshot: true,
    scsiTypes: ["pvscsi", "lsilogic"],
    disks: [{ unit: 0 }, { unit: 7 }, { unit: 15, datastore: "fast-datastore" }],
  });
  await vcenter.removeSnapshots("later");
  await vcenter.removeDisk("later", 1);
  expect(await vcenter.vm("later")).toMatchObject({ hasSnapshot: false, disks: [{ unit: 0 }, { unit: 15 }] });
});

test("an injected fault fails one task", async () => {
  await vcenter.createVm({ name: "faulty" });
  await vcenter.failNext("faulty", "reconfigure");
  await expect(vcenter.setExtraConfig("faulty", { a: "1" })).rejects.toThrow("injected fault");
  await vcenter.setExtraConfig("faulty", { b: "1" });
  expect((await vcenter.vm("faulty")).extraConfig).toEqual({ b: "1" });
  expect(await vcenter.refusals()).toEqual([{ vm: "faulty", reason: "injected fault in a reconfigure" }]);
});
