import { BUILD_VARIABLE, GUARD_NAME } from "../../../lib/stack-names";
import { nic, vm, type Props } from "../../support/fleet";
import { bootSectorDisk, packDisk } from "../../support/image-disks";
import { deployFrom } from "../../support/image-library";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

/** VMs 1, 2, … with so many NICs each. */
const withNics = (...counts: number[]) =>
  counts.map((count, index) => {
    const id = index + 1;
    const nics = Array.from({ length: count }, (_, at) => [id * 10 + at, nic(`eth${at}`, at ? "backend" : undefined)]);
    return vm(id, { custom_fields: { server_os: "debian12" }, interfaces: Object.fromEntries(nics) });
  });

describeWithProviders("VMs with several NICs from a library item", () => {
  const lab = Lab.per("test");
  let ova: string;
  beforeAll(async () => ({ ova } = await packDisk(bootSectorDisk("nics"))));
  beforeEach(() => lab.vcenter.command("create-library", { name: "templates" }));
  const write = (records: object[], props?: Props) => deployFrom(lab, ova, records, {}, props);
  const nicCounts = async () => (await lab.vcenter.vms()).map(({ nics }) => nics.length);

  test("are built, and no NIC that comes later replaces one", async () => {
    await write(withNics(1, 2, 3));
    await lab.applyAgain();
    const built = await lab.vcenter.vms();
    expect(await nicCounts()).toEqual([1, 2, 3]);
    expect(built.map(({ logging }) => logging)).toEqual([true, true, true]);

    // The third has lost its NICs in vCenter.
    await lab.vcenter.removeNics("vm3");
    await write(withNics(3, 4, 3, 2));
    const plan = await lab.workspace.plan();
    expect(vmChanges(plan)).toEqual({ "vm-1": "update", "vm-2": "update", "vm-3": "update", "vm-4": "create" });
    await lab.applyAgain(plan.file);
    await lab.expectSettled();
    expect(await nicCounts()).toEqual([3, 4, 3, 2]);
    expect((await lab.vcenter.vms()).slice(0, 3).map(({ moid }) => moid)).toEqual(built.map(({ moid }) => moid));

    const replace = "-replace=vsphere_virtual_machine.vm-2";
    expect(refusal(await lab.workspace.plan(replace))).toContain(`Add -var ${BUILD_VARIABLE}=vm-2`);
    await lab.applyAgain(replace, "-var", `${BUILD_VARIABLE}=vm-2`);
    expect((await lab.vcenter.vm("vm2")).moid).not.toBe(built[1]!.moid);
    expect(await nicCounts()).toEqual([3, 4, 3, 2]);
  });

  test("without mappings, as released, vCenter refuses them; an upgrade that adds NICs replaces no VM", async () => {
    await write(withNics(1, 2));
    const json = JSON.parse(await lab.workspace.read("cdk.tf.json"));
    delete json.resource.terraform_data[GUARD_NAME].input;
    const { "vm-1": plain, "vm-2": mapped } = json.resource.vsphere_virtual_machine;
    mapped.clone = plain.clone;
    await lab.workspace.writeStack(json);
    await expect(lab.applyAgain()).rejects.toThrow("400 Bad Request");
    expect(await lab.vcenter.refusals()).toEqual([{ vm: "vm2", reason: 'network_mappings has the key "" twice' }]);

    await write(withNics(4, 2));
    const plan = await lab.workspace.plan("-var", `${BUILD_VARIABLE}=vm-2`);
    expect(vmChanges(plan)).toEqual({ "vm-1": "update", "vm-2": "create" });
  });

  test("with no guard, a record of its own tells that a VM is new", async () => {
    await write(withNics(1, 3), { protect: false });
    await lab.applyAgain();
    expect(await nicCounts()).toEqual([1, 3]);
    await write(withNics(4, 5), { protect: false });
    expect(vmChanges(await lab.workspace.plan())).toEqual({ "vm-1": "update", "vm-2": "update" });
  });
});
