import { GUARD_NAME } from "../../../lib/stack-names";
import { Workspace } from "../../../rig/tofu";
import { disks, GUARD, synth, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const web = vm(1);
const database = vm(2, disks({ 20: 10, 21: 11, 22: 12 }));
const withoutMiddle = vm(2, disks({ 20: 10, 22: 12 }));
const release = (action: "delete" | "keep" | "detach"): Props => ({ releasedDisks: [{ vm: 2, disk: 21, action }] });

describe("the guard, with OpenTofu alone", () => {
  let workspace: Workspace;
  const write = (records: object[], props?: Props) => {
    const { locals, moved, resource } = synth(records, props);
    return workspace.writeStack({
      locals: { netbox_vsphere_guard_keys: locals.netbox_vsphere_guard_keys },
      moved,
      resource: { terraform_data: { [GUARD_NAME]: resource.terraform_data[GUARD_NAME] } },
    });
  };
  const plan = async (records: object[], props?: Props) => (await write(records, props), workspace.plan());

  beforeAll(async () => {
    workspace = await Workspace.create({ providers: false });
    await write([web, database]);
    await workspace.apply();
  });
  afterAll(() => workspace?.dispose());

  test.each<[string, object[], string, Props?]>([
    ["a missing VM", [database], "vm-1"],
    ["an empty input", [], "vm-2"],
    ["a VM put back to planned", [vm(1, { status: "planned" }), database], "vm-1"],
    ["a missing disk", [web, withoutMiddle], "vm-2/disk-21/slot-1"],
    [
      "a disk that an older one pushes along",
      [web, vm(2, disks({ 19: 10, 20: 10, 21: 11, 22: 12 }))],
      "vm-2/disk-22/slot-2",
    ],
    [
      "a VM that is skipped as invalid",
      [vm(1, { memory: null }), database],
      "vm-1",
      { options: { onInvalid: "skip" } },
    ],
  ])("%s stops the plan", async (...[, records, key, props]) => {
    expect(refusal(await plan(records, props))).toContain(`${GUARD}["${key}"]`);
  });

  test.each<[string, object[], Props, string[]]>([
    [
      "decommissioning",
      [web, { ...database, status: "decommissioning" }],
      {},
      ["vm-2", "vm-2/disk-21/slot-1", "vm-2/disk-22/slot-2"],
    ],
    ["releasing a disk", [web, withoutMiddle], release("delete"), ["vm-2/disk-21/slot-1"]],
    ["forgetting", [database], { forget: [1] }, ["vm-1"]],
  ])("%s lets exactly its keys go", async (_, records, props, keys) => {
    const { code, changes } = await plan(records, props);
    expect(code).toBe(2);
    expect(changes).toEqual(Object.fromEntries(keys.map((key) => [`terraform_data.released["${key}"]`, "delete"])));
  });
});

describeWithProviders("the guard, with VMs", () => {
  const lab = Lab.per("test");

  test("decommissioning destroys that VM alone, and its record can then be deleted", async () => {
    await lab.apply([web, database]);
    const survivor = await lab.vcenter.vm("vm1");
    expect(refusal(await lab.plan([]))).toContain(GUARD);
    expect((await lab.workspace.tofu(["destroy", "-auto-approve"])).code).toBe(1);

    await lab.apply([web, { ...database, status: "decommissioning", interfaces: {} }]);
    expect(await lab.vcenter.vms()).toEqual([survivor]);
    expect((await lab.plan([web])).changes).toEqual({
      "terraform_data.netbox_vsphere_machines": "delete",
      "terraform_data.netbox_vsphere_memory": "update",
    });
  });

  test("without it, a lab can be destroyed", async () => {
    await lab.apply([web]);
    await lab.apply([web], { protect: false });
    await lab.applyAgain("-destroy");
    expect(await lab.names()).toEqual([]);
  });

  test("a VM on hold stays off, and one that does not exist is not built", async () => {
    await lab.apply([database]);
    await lab.vcenter.powerOff("vm2");
    const stopped = await lab.vcenter.vm("vm2");
    const held = { ...withoutMiddle, status: "offline", vcpus: 8 };
    expect(vmChanges(await lab.plan([held], release("delete")))).toEqual({});
    await lab.applyAgain();
    expect(await lab.vcenter.vm("vm2")).toEqual(stopped);
    expect(refusal(await lab.plan([database, vm(1, { status: "offline" })]))).toContain("on hold but does not exist");
  });

  test("a forgotten VM keeps running", async () => {
    await lab.apply([web, database]);
    const running = await lab.vcenter.vms();
    expect(vmChanges(await lab.plan([web, database], { forget: [2] }))).toEqual({ "vm-2": "forget" });
    await lab.applyAgain();
    expect(await lab.vcenter.vms()).toEqual(running);
    const plan = await lab.plan([web]);
    expect([plan.json.errored, vmChanges(plan)]).toEqual([false, {}]);
  });

  test("deleting the middle disk of three leaves the other two as they are", async () => {
    await lab.apply([database]);
    const [boot, middle, last] = (await lab.vcenter.vm("vm2")).disks;
    await lab.apply([withoutMiddle], release("delete"));
    await lab.expectSettled();

    const { disks: left, history } = await lab.vcenter.vm("vm2");
    expect(left).toMatchObject(
      [boot, last].map((disk) => ({ uuid: disk!.uuid, unit: disk!.unit, sizeGib: disk!.sizeGib })),
    );
    expect(history.shutdowns).toBe(0);
    expect(await lab.vcenter.hasFile(middle!.file)).toBe(false);
    expect(refusal(await lab.plan([withoutMiddle]))).toContain("vm-2/disk-22/slot-2");

    await lab.apply([{ ...withoutMiddle, status: "decommissioning" }], release("delete"));
    expect(await lab.names()).toEqual([]);
  });

  test("detaching keeps the file, and is refused until the disk is marked to be kept", async () => {
    await lab.apply([database]);
    const [boot, middle, last] = (await lab.vcenter.vm("vm2")).disks;
    expect(refusal(await lab.plan([withoutMiddle], release("detach")))).toContain("would take a disk from vm2");

    await lab.apply([database], release("keep"));
    expect((await lab.vcenter.vm("vm2")).disks).toEqual([boot, middle, last]);
    await lab.apply([withoutMiddle], release("detach"));
    await lab.expectSettled();
    expect((await lab.vcenter.vm("vm2")).disks.map(({ uuid }) => uuid)).toEqual([boot!.uuid, last!.uuid]);
    expect(await lab.vcenter.hasFile(middle!.file)).toBe(true);

    await lab.vcenter.addDisk("vm2", { sizeGib: 5, unit: middle!.unit });
    expect(refusal(await lab.workspace.plan())).toContain("came after the one that was released");
  });
});
