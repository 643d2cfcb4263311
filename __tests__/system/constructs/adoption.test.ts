import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { reviewPlan } from "../../../lib/review";
import { disks, GUARD, nic, vm } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const LOOP = join(__dirname, "../../../bench/baselines/loop-baseline");

describeWithProviders("taking over the state of a for_each loop", () => {
  const lab = Lab.per("suite");
  const looped = (id: number, interfaces: object) =>
    vm(id, {
      provided_cluster_name: "testcluster12",
      custom_fields: { server_os: "freebsd14", service_id: id === 1 ? 5 : null },
      config_context: { "my-context": { vmware_datastore: "my-datastore" } },
      interfaces,
    });
  const records = [
    // As text, 1000 sorts first, so the loop made vmx1 the first NIC.
    looped(1, {
      999: nic("vmx0", undefined, { ip: "192.0.2.1/24" }),
      1000: nic("vmx1", "backend", { ip: "10.0.0.1/8" }),
    }),
    looped(2, { 1001: nic("vmx0", undefined, { ip: "192.0.2.2/24" }) }),
    looped(3, { 1002: nic("vmx0", undefined, { ip: "192.0.2.3/24" }) }),
  ];
  const fromLoop = { vms: [1, 2, 3] };

  beforeAll(async () => {
    for (const name of readdirSync(LOOP)) await lab.workspace.write(name, readFileSync(join(LOOP, name)));
    await lab.workspace.write(
      "inventory.json",
      JSON.stringify(Object.fromEntries(records.map((one) => [one.id, one]))),
    );
    await lab.applyAgain();
    await lab.workspace.remove("main.tf");
  });

  test("a VM that is left behind in the loop stops the plan", async () => {
    const plan = await lab.plan(records, { fromLoop: { vms: [1, 3] } });
    expect(refusal(plan)).toContain('vsphere_virtual_machine.vm["2"]');
  });

  test("no VM is changed, and a new one gets the new defaults", async () => {
    const running = await lab.vcenter.vms();
    expect(running[0]!.nics.map(({ network }) => network)).toEqual(["backend", "my-vmware-network"]);

    const plan = await lab.plan([...records, vm(4)], { fromLoop, forget: [3], extraConfig: { "log.keepOld": "3" } });
    expect(vmChanges(plan)).toEqual({ "vm-3": "forget", "vm-4": "create" });
    await lab.applyAgain();
    await lab.expectSettled();

    expect((await lab.vcenter.vms()).filter(({ name }) => name !== "vm4")).toEqual(running);
    expect(await lab.vcenter.vm("vm4")).toMatchObject({ nics: [{ mac: "00:50:56:00:00:28", staticMac: true }] });
  });

  test("afterwards they follow NetBox, and stay in the setting", async () => {
    const {
      nics,
      disks: [disk],
    } = await lab.vcenter.vm("5-vm1");
    const grown = [{ ...records[0], disk: 25 }, records[1], vm(4)];
    await lab.apply(grown, { fromLoop, extraConfig: { "log.keepOld": "3" } });
    expect(await lab.vcenter.vm("5-vm1")).toMatchObject({ nics, disks: [{ uuid: disk!.uuid, sizeGib: 25 }] });
    expect(refusal(await lab.plan(grown))).toContain(`${GUARD}["vm-1/from-loop"]`);
  });
});

describeWithProviders("adopting VMs that were made by hand", () => {
  const lab = Lab.per("test");
  const nics = [{ network: "my-vmware-network", mac: "00:50:56:8a:01:02", adapterType: "e1000e" }];
  const byHand = { cpus: 2, memoryMib: 2048, nics, disks: [{ sizeGib: 10 }, { sizeGib: 50, thick: true }] };
  const record = vm(1, disks({ 10: 10, 11: 50 }));

  test("the first apply changes nothing, however the VM was set up", async () => {
    const running = await lab.vcenter.createVm({
      ...byHand,
      name: "vm1",
      guestId: "windows2019srv_64Guest",
      firmware: "efi",
      secureBoot: true,
      scsiType: "lsilogic-sas",
      coresPerSocket: 2,
      hotAdd: true,
      cdrom: true,
      annotation: "Made by hand",
      extraConfig: { "guestinfo.other": "kept" },
    });
    const windows = { ...record, custom_fields: { server_os: "windows2019" } };
    const props = { adopt: [1], extraConfig: { "log.keepOld": "3" } };
    expect(vmChanges(await lab.plan([windows], props))).toEqual({});
    await lab.applyAgain();
    await lab.expectSettled();
    expect(await lab.vcenter.vm("vm1")).toEqual(running);

    await lab.apply([{ ...windows, name: "renamed", vcpus: 4, ...disks({ 10: 10, 11: 60, 12: 5 }) }], props);
    await lab.expectSettled();
    expect(await lab.vcenter.vm("renamed")).toMatchObject({
      uuid: running.uuid,
      cpus: 4,
      nics: running.nics,
      disks: [running.disks[0], { uuid: running.disks[1]!.uuid, sizeGib: 60, thin: false }, { sizeGib: 5 }],
      history: { shutdowns: 0 },
    });
    expect(refusal(await lab.workspace.plan("-replace=vsphere_virtual_machine.vm-1"))).toContain("cannot be rebuilt");

    await lab.apply([{ ...windows, status: "decommissioning", ...disks({ 10: 10, 11: 60, 12: 5 }) }], props);
    expect(await lab.names()).toEqual([]);
  });

  test("a plan that would cost a disk, a reboot or a MAC fails", async () => {
    await lab.vcenter.createVm({ ...byHand, name: "vm1" });
    const props = { adopt: [1] };
    expect(refusal(await lab.plan([vm(1)], props))).toContain("would take a disk from vm1");

    const resized = await lab.plan([{ ...record, vcpus: 4 }], props);
    expect(refusal(resized)).toContain("What runs (CPUs: 2, MiB: 2048, NICs: 1) differs from NetBox");
    expect(reviewPlan(resized.json).vms).toMatchObject([{ name: "vm1", effect: "shutdown" }]);

    const rewired = await lab.plan([{ ...record, interfaces: { 10: nic("vmx0", "backend") } }], props);
    expect(refusal(rewired)).toContain("would cost a reboot or a MAC");
  });

  test("other labels and units lose nothing, and can be stated", async () => {
    const odd = [
      { sizeGib: 10, label: "Festplatte 1" },
      { sizeGib: 50, label: "Festplatte 2", unit: 7 },
    ];
    const running = await lab.vcenter.createVm({ ...byHand, name: "old name", folder: "legacy", disks: odd });
    const adopt = (labels: object[]) => ({
      adopt: () => ({ path: "/dc-01/vm/legacy/old name", disks: labels as any }),
    });

    expect(refusal(await lab.plan([record], adopt([])))).toContain("would take a disk from vm1");
    const labelled = odd.map(({ label }) => ({ label }));
    expect(refusal(await lab.plan([record], adopt(labelled)))).toContain("would move a disk of vm1");

    await lab.apply([record], adopt([labelled[0]!, { ...labelled[1], address: "scsi:0:8" }]));
    await lab.expectSettled();
    expect(await lab.vcenter.vm("vm1")).toMatchObject({
      folder: "legacy",
      disks: running.disks,
      nics: running.nics,
      history: { shutdowns: 0 },
    });
  });
});
