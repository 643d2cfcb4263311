// What one safeguard does while another is at work. The random edits of model.test.ts reach these only now and then.
import { reviewPlan } from "../../../lib";
import { context, disks, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const HOLD: Props = { options: { onInvalid: "hold" }, userData: "inline", vsphereTags: { category: "NetBox" } };
const inFolder = (id: number, vmware_folder: string) => vm(id, context({ vmware_folder }));
const invalid = (record: object) => ({ ...record, memory: null });

describeWithProviders("a release, after its VM was held", () => {
  const lab = Lab.per("test");
  const [first, second, third] = [1, 2, 3].map((id) => vm(id, disks({ [id * 10]: 10, [id * 10 + 1]: 5 })));
  const released = (action: "keep" | "detach", ...ids: number[]) =>
    ids.map((id) => ({ vm: id, disk: id * 10 + 1, action }));

  test("does not count again if it was used before, and counts if it was not", async () => {
    const records = [first, second, third];
    await lab.apply(records, { ...HOLD, releasedDisks: released("keep", 1, 2, 3) });
    await lab.apply(records, { ...HOLD, releasedDisks: [...released("detach", 1, 2), ...released("keep", 3)] });
    for (const name of ["vm1", "vm2"]) await lab.vcenter.addDisk(name, { sizeGib: 7, unit: 1 });

    // An invalid VM is a stub. One that is offline is not, under any other policy.
    const props = { ...HOLD, releasedDisks: released("detach", 1, 2, 3) };
    await lab.apply([invalid(first), { ...second, status: "offline" }, invalid(third)], props);
    const offline = records.map((record) => ({ ...record, status: "offline" }));
    await lab.apply(offline, { ...props, options: {} });

    const text = refusal(await lab.plan(records, props));
    expect(text.match(/vm\d(?= that came after the one that was released)/g)?.sort()).toEqual(["vm1", "vm2"]);
    for (const name of ["vm1", "vm2"]) await lab.vcenter.removeDisk(name, 1);
    expect(vmChanges(await lab.plan(records, props))).toEqual({ "vm-3": "update" });
  });
});

describeWithProviders("a held VM whose record names another folder", () => {
  const lab = Lab.per("test");

  test("stays in its own, which the review says must be listed as existing", async () => {
    await lab.apply([inFolder(1, "shop")], HOLD);
    const records = [invalid(inFolder(1, "office"))];
    expect(reviewPlan((await lab.plan(records, HOLD)).json).notes?.[0]?.message).toContain("`existing.folders`");
    await lab.apply(records, { ...HOLD, existing: { folders: ["shop"] } });
    expect(await lab.vcenter.vms()).toMatchObject([{ folder: "shop" }]);
  });
});

describeWithProviders("two edits that meet", () => {
  const lab = Lab.per("suite");
  const [older, younger, elsewhere] = [vm(1, disks({ 10: 10 })), vm(2), { ...inFolder(3, "shop"), name: "vm1" }];
  beforeAll(() => lab.apply([older, younger, elsewhere], HOLD));

  test("no VM takes the name that a held VM's machine has", async () => {
    const taking = { ...older, name: "vm2", vcpus: 4 };
    const said = "vm-1 would be called vm2, as the machine of vm-2";
    expect(refusal(await lab.plan([taking, younger, elsewhere], HOLD))).toContain(said);
    const offline = { ...younger, name: "renamed", status: "offline" };
    expect(refusal(await lab.plan([taking, offline, elsewhere], { userData: "inline" }))).toContain(said);
  });

  test("a namesake that moves into a VM's folder stops only itself", async () => {
    const plan = await lab.plan([older, younger, vm(3, { name: "vm1" })], HOLD);
    expect(reviewPlan(plan.json)).toMatchObject({ errored: false, vms: [], held: [{ exists: true }] });
  });

  test("the review says when a new record would grow a disk that was added in vCenter", async () => {
    await lab.vcenter.addDisk("vm2", { sizeGib: 3, unit: 1 });
    const notes = async (size: number) =>
      reviewPlan((await lab.plan([older, vm(2, disks({ 20: 10, 21: size })), elsewhere], HOLD)).json).notes;
    expect(await notes(8)).toMatchObject([{ name: "vm2", message: expect.stringContaining("no new disk is made") }]);
    expect(await notes(3)).toBeUndefined();
  });

  test("and when such a disk, once recorded, has been removed there", async () => {
    await lab.apply([older, vm(2, disks({ 20: 10, 21: 3 })), elsewhere], HOLD);
    await lab.vcenter.removeDisk("vm2", 1);
    expect(reviewPlan((await lab.workspace.plan()).json).vms).toMatchObject([{ name: "vm2", effect: "disk-loss" }]);
  });

  test("even if an apply has passed while its VM was held", async () => {
    const recorded = vm(2, disks({ 20: 10, 21: 3, 22: 4 }));
    await lab.apply([older, invalid(recorded), elsewhere], HOLD);
    const [reviewed] = reviewPlan((await lab.plan([older, recorded, elsewhere], HOLD)).json).vms;
    expect(reviewed?.findings.map(({ effect }) => effect)).toEqual(["disk-loss", "live", "live"]);
  });
});

describeWithProviders("a forgotten VM", () => {
  const lab = Lab.per("suite");
  const [stays, deleted] = [inFolder(1, "shop"), inFolder(3, "office")];
  const recorded = { ...inFolder(2, "shop/db/old"), tags: ["backup"] };
  const renamed = { ...recorded, name: "renamed" };
  const props = { ...HOLD, existing: { folders: ["shop/db/old"] } };

  test("keeps the folder and the tag that it was the last to have; `existing` keeps a folder with no record", async () => {
    await lab.apply([stays, recorded, deleted], HOLD);
    const running = await lab.vcenter.vms();
    const { notes } = reviewPlan((await lab.plan([stays, recorded], { ...HOLD, forget: [2, 3] })).json);
    expect(notes).toMatchObject([{ name: "vm3", message: expect.stringContaining('stays in the folder "office"') }]);

    await lab.apply([stays, recorded], { ...HOLD, forget: [2, 3], existing: { folders: ["office"] } });
    await lab.expectSettled();
    expect(await lab.vcenter.vms()).toEqual(running);
  });

  test("gets no twin when its id leaves `forget`, even by way of a hold", async () => {
    await lab.apply([stays, invalid(renamed)], props);
    expect(refusal(await lab.plan([stays, renamed], props))).toContain("renamed (vm-2) was forgotten");
  });

  test("can be adopted, or built anew after an apply as planned", async () => {
    const adoption = await lab.plan([stays, recorded], { ...props, adopt: [2] });
    expect(adoption.code === 2 ? adoption.text : refusal(adoption)).toContain("1 to import");

    await lab.apply([stays, { ...renamed, status: "planned" }], props);
    expect(vmChanges(await lab.plan([stays, renamed], props))).toEqual({ "vm-2": "create" });
  });
});
