import { reviewPlan } from "../../../lib";
import { MEMORY_NAME } from "../../../lib/stack-names";
import { appliedVms } from "../../../lib/tofu/applied-state";
import { context, disks, GUARD, nic, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const HOLD: Props = { options: { onInvalid: "hold" }, userData: "inline", vsphereTags: { category: "NetBox" } };
const at = (id: number, host: number) => ({
  interfaces: { [id * 10]: nic("vmx0", undefined, { ip: `192.0.2.${host}/24` }) },
});
const apart = (key: string, more = {}) => context({ vmware_anti_affinity: key, ...more });
const broken = (record: object, fields: object = { memory: null }) => ({ ...record, ...fields });
const inVcenter = ({ changes }: { changes: object }) =>
  Object.fromEntries(Object.entries(changes).filter(([address]) => address.startsWith("vsphere_")));

describeWithProviders('onInvalid: "hold"', () => {
  const lab = Lab.per("suite");
  const props = { ...HOLD, adopt: [6] };
  const web = vm(1, { ...at(1, 1), ...apart("pair") });
  const database = vm(2, {
    ...at(2, 2),
    ...apart("pair", { vmware_folder: "shop/db" }),
    ...disks({ 20: 10, 21: 11 }),
    tags: ["database"],
  });
  const twins = [vm(3, apart("twins")), vm(4, apart("twins"))];
  const [stopped, adopted] = [vm(5), vm(6)];
  const valid = [web, database, ...twins, stopped, adopted];
  const faulty = [
    web,
    // Its data disk and its cluster are gone too.
    broken(database, { ...disks({ 20: 10, 29: 5 }), cluster_name: null }),
    broken(twins[0], { custom_fields: { server_os: "plan9" } }),
    broken(twins[1], { status: "retired" }),
    { ...stopped, status: "offline", vcpus: 8 },
    broken(adopted),
  ];
  const neverBuilt = [broken(vm(7, { tags: ["database"] })), vm(8, { status: "offline" }), vm(9, at(9, 1))];
  const everything = async () => [await lab.vcenter.vms(), await lab.vcenter.rules()];
  let before: unknown;

  test("a first apply builds the rest, and what was never built may vanish", async () => {
    const nics = [{ network: "my-vmware-network" }];
    await lab.vcenter.createVm({ name: "vm6", cpus: 2, memoryMib: 2048, nics, disks: [{ sizeGib: 10 }] });
    await lab.apply([...valid, ...neverBuilt], props);
    expect((await lab.names()).sort()).toEqual(["vm1", "vm2", "vm3", "vm4", "vm5", "vm6"]);
    await lab.vcenter.powerOff("vm5");
    before = await everything();
    const plan = await lab.plan(valid, props);
    expect([plan.code, inVcenter(plan)]).toEqual([2, {}]);
  });

  test("held VMs keep their folders, tags, rules and hosts, and the review names them", async () => {
    const plan = await lab.plan([...faulty, ...neverBuilt], props);
    expect(plan.code === 2 ? inVcenter(plan) : plan.text).toEqual({});
    const review = reviewPlan(plan.json);
    expect(review).toMatchObject({ vms: [], stale: [] });
    expect(review.held?.map(({ name, exists }) => `${name} ${exists}`)).toEqual([
      ...["vm2 true", "vm3 true", "vm4 true", "vm6 true"],
      ...["vm7 false", "vm9 false"],
    ]);

    await lab.applyAgain();
    await lab.expectSettled();
    expect(await everything()).toEqual(before);
    const { all } = JSON.parse(await lab.workspace.read("ansible-inventory.json"));
    expect(Object.keys(all.hosts).sort()).toEqual(["vm1", "vm2", "vm3", "vm4", "vm5", "vm6"]);
    expect(all.hosts.vm2.ansible_host).toBe("192.0.2.2");
    expect(all.children.tag_database.hosts).toEqual({ vm2: null });
    const applied = appliedVms(JSON.parse((await lab.workspace.tofu(["show", "-json"])).stdout));
    expect(applied.map(({ id, condition }) => `${id} ${condition}`)).toEqual(
      [1, 2, 3, 4, 5, 6].map((id) => `${id} built`),
    );
  });

  test("the guard still misses a held VM, and a disk that went while it was held", async () => {
    const withoutDisk = { ...database, ...disks({ 20: 10 }) };
    const text = refusal(await lab.plan([web, withoutDisk, twins[0], stopped, adopted], props));
    expect(text).toContain(`${GUARD}["vm-4"]`);
    expect(text).toContain(`${GUARD}["vm-2/disk-21/slot-1"]`);
  });

  test("an older record that was never built does not take the address of a VM that runs", async () => {
    const older = vm(0, { interfaces: { 5: nic("vmx0", undefined, { ip: "192.0.2.2/24" }) } });
    expect(refusal(await lab.plan([older, ...valid], props))).toContain("that VM 2 is using");
  });

  test("they come back as they were, and a mended newcomer is built", async () => {
    const plan = await lab.plan([...valid, vm(7)], props);
    expect(plan.code === 2 ? inVcenter(plan) : plan.text).toEqual({ "vsphere_virtual_machine.vm-7": "create" });
    expect(reviewPlan(plan.json).vms).toMatchObject([{ name: "vm7", effect: "create" }]);
    expect(Object.keys(plan.changes).filter((address) => address.includes("adopted-at"))).toEqual([]);
  });

  test("a held VM can be decommissioned or forgotten", async () => {
    const records = faulty.map((record) => (record.id === 6 ? { ...record, status: "decommissioning" } : record));
    const plan = await lab.plan(records, { ...props, forget: [5] });
    expect(vmChanges(plan)).toEqual({ "vm-5[0]": "forget", "vm-6[0]": "delete" });
    expect(reviewPlan(plan.json).vms.map(({ effect }) => effect)).toEqual(["destroy", "forget"]);
    await lab.applyAgain();
    expect((await lab.names()).sort()).toEqual(["vm1", "vm2", "vm3", "vm4", "vm5"]);
  });

  test("one that is deleted in vCenter is not built from its stub", async () => {
    await lab.vcenter.powerOff("vm3");
    await lab.vcenter.destroy("vm3");
    expect(refusal(await lab.workspace.plan())).toContain("is held, and was built, but is not in vCenter");
  });
});

describeWithProviders("a state from before the memory", () => {
  const lab = Lab.per("suite");
  const twoNics = vm(3, { interfaces: { 31: nic("vmx0"), 30: nic("vmx1", "backend") } });
  const records = [vm(1, disks({ 10: 10, 11: 5 })), vm(2), twoNics];

  beforeAll(async () => {
    await lab.apply(records, { userData: "inline" });
    await lab.workspace.tofu(["state", "rm", `terraform_data.${MEMORY_NAME}`]);
  });

  test('is refused under interfaceOrder "id" where a NIC would move, until its order is stated', async () => {
    const props: Props = { userData: "inline", options: { interfaceOrder: "id" } };
    expect(refusal(await lab.plan(records, props))).toContain("`interfaces: [31, 30]` in `perVm`");
    const plan = await lab.plan(records, { ...props, perVm: ({ id }) => (id === 3 ? { interfaces: [31, 30] } : {}) });
    expect(reviewPlan(plan.json)).toMatchObject({ errored: false, vms: [], stale: [], unchanged: 3 });
  });

  test("keeps the held VMs that it has, and builds no other", async () => {
    const running = await lab.vcenter.vms();
    const held = [broken(records[0]), vm(2, { status: "offline" }), twoNics, broken(vm(4))];
    await lab.apply(held, { ...HOLD, vsphereTags: undefined });
    await lab.expectSettled();
    expect(await lab.vcenter.vms()).toEqual(running);
  });
});
