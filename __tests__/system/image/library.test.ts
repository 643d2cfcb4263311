import { cpSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { vm } from "../../support/fleet";
import { bootSectorDisk, packDisk } from "../../support/image-disks";
import { deployFrom, holding, libraryItems } from "../../support/image-library";
import { Mirror } from "../../support/image-mirror";
import { scratchWith } from "../../support/image-scratch";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const debian = (id: number, disk = 10) => vm(id, { disk, custom_fields: { server_os: "debian12" } });

describeWithProviders("an ImageTemplate in the simulated vCenter", () => {
  const lab = Lab.per("test");
  beforeEach(() => lab.vcenter.command("create-library", { name: "templates" }));

  test("a new build serves new VMs and touches no existing one", async () => {
    const first = await packDisk(bootSectorDisk("first"));
    await deployFrom(lab, first.ova, [debian(1)]);
    await lab.workspace.apply();
    const before = await lab.vcenter.vm("vm1");

    // All that a VM inherits differs, and the disk is now larger than the old VM's. The file is in a new place.
    const second = await packDisk(bootSectorDisk("second"), { firmware: "efi", guestId: "ubuntu64Guest", diskGiB: 20 });
    await deployFrom(lab, second.ova, [debian(1), debian(2, 30)]);
    const plan = await lab.workspace.plan();
    expect(vmChanges(plan)).toEqual({ "vm-2": "create" });
    await lab.workspace.apply(plan.file);

    expect(await lab.vcenter.vm("vm1")).toEqual(before);
    expect(await lab.vcenter.vm("vm2")).toMatchObject({
      firmware: "efi",
      guestId: "ubuntu64Guest",
      disks: [{ sizeGib: 30 }],
    });
    expect(Object.entries(await libraryItems(lab))).toEqual([
      [expect.stringContaining(`debian-small-${second.record.ova.digest.slice(7, 19)}`), holding(second.vmdk)],
    ]);

    // Another checkout, which has only the record.
    const elsewhere = join(scratchWith(), basename(second.ova));
    cpSync(second.recordFile, `${elsewhere}.json`);
    await deployFrom(lab, elsewhere, [debian(1), debian(2, 30)]);
    await lab.expectSettled();

    await deployFrom(lab, second.ova, [debian(1), debian(2, 30), debian(3, 10)]);
    expect(refusal(await lab.workspace.plan())).toContain("Give it 20 GiB");
  });

  test("is fetched from a URL where the file is not at hand", async () => {
    const { ova, vmdk } = await packDisk(bootSectorDisk("served"));
    const mirror = await Mirror.start({ "/debian-small.ova": readFileSync(ova) });
    try {
      rmSync(ova);
      await deployFrom(lab, ova, [debian(1)], { url: `${mirror.url}/debian-small.ova` });
      await lab.workspace.apply();
    } finally {
      await mirror.stop();
    }
    expect(Object.values(await libraryItems(lab))).toEqual([holding(vmdk)]);
    expect(await lab.names()).toEqual(["vm1"]);
  });
});
