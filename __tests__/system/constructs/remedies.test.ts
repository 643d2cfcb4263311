import { disks, nic, vm } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

describeWithProviders("the remedies of docs/reference/safety.md", () => {
  const lab = Lab.per("test");

  test("a disk that was added in vCenter is left alone, or becomes the fleet's", async () => {
    await lab.apply([vm(1)]);
    await lab.vcenter.addDisk("vm1", { sizeGib: 5, unit: 1 });
    const running = await lab.vcenter.vm("vm1");
    expect(refusal(await lab.plan([vm(1)]))).toContain("would take a disk from vm1");

    await lab.workspace.tofu(["state", "rm", "vsphere_virtual_machine.vm-1"]);
    await lab.apply([vm(1, disks({ 10: 10, 11: 5 }))], { adopt: [1] });
    await lab.expectSettled();
    expect(await lab.vcenter.vm("vm1")).toEqual(running);
  });

  test("disks that something else manages are left alone", async () => {
    const props = { ignoreChanges: ["disk"] };
    await lab.apply([vm(1)], props);
    await lab.vcenter.addDisk("vm1", { sizeGib: 5, unit: 1 });
    const plan = await lab.plan([vm(1)], props);
    expect(plan.code === 0 ? "" : plan.text).toBe("");
  });

  test("a disk that is provisioned unlike the next is removed in vCenter, and then released", async () => {
    const made = [{ sizeGib: 10 }, { sizeGib: 11, thick: true }, { sizeGib: 12 }];
    const nics = [{ network: "my-vmware-network" }];
    const running = await lab.vcenter.createVm({ name: "vm1", cpus: 2, memoryMib: 2048, nics, disks: made });
    await lab.apply([vm(1, disks({ 10: 10, 11: 11, 12: 12 }))], { adopt: [1] });

    await lab.vcenter.removeDisk("vm1", 1);
    await lab.apply([vm(1, disks({ 10: 10, 12: 12 }))], {
      adopt: [1],
      releasedDisks: [{ vm: 1, disk: 11, action: "delete" }],
    });
    await lab.expectSettled();
    const left = [running.disks[0]!, running.disks[2]!].map(({ uuid, unit }) => ({ uuid, unit, thin: true }));
    expect(await lab.vcenter.vm("vm1")).toMatchObject({ disks: left, history: { shutdowns: 0 } });
  });

  test("a VM whose record was made again is forgotten and adopted in one apply", async () => {
    await lab.apply([vm(1, disks({ 10: 10, 11: 5 }))]);
    const running = await lab.vcenter.vms();
    const again = vm(2, { name: "vm1", ...disks({ 20: 10, 21: 5 }), interfaces: { 20: nic("vmx0") } });
    const releasedDisks = [{ vm: 1, disk: 11, action: "delete" }] as const;
    expect(vmChanges(await lab.plan([again], { forget: [1], adopt: [2], releasedDisks }))).toEqual({
      "vm-1": "forget",
    });
    await lab.applyAgain();
    expect(await lab.vcenter.vms()).toEqual(running);
    const plan = await lab.plan([again], { adopt: [2] });
    expect([plan.json.errored, vmChanges(plan)]).toEqual([false, {}]);
  });
});
