import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { reviewPlan } from "../../../lib";
import { disks, nic, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const LOOP = join(__dirname, "../../../bench/baselines/loop-baseline");
const QUICK: Props = { userData: "inline", ansibleInventory: false };
const BY_HAND = { cpus: 2, memoryMib: 2048, disks: [{ sizeGib: 10 }] };
const GENERATED = "00:50:56:9a:20:01";

describeWithProviders("edits to interfaces and disks", () => {
  const lab = Lab.per("suite");
  const [front, back] = [(name: string) => nic(name), (name: string) => nic(name, "backend")];
  const withNics = (id: number, interfaces: object) => vm(id, { interfaces });
  const built = [
    withNics(1, { 10: front("vmx0"), 11: back("vmx1") }),
    withNics(2, { 20: front("vmx0"), 21: back("vmx2") }),
    withNics(3, { 30: front("vmx0"), 31: front("vmx1"), 32: back("vmx2") }),
    withNics(4, { 41: front("vmx0"), 40: back("vmx1") }),
    vm(5, { disk: 20 }),
    vm(6, disks({ 60: 20 })),
  ];
  const edited = [
    withNics(1, { 10: front("vmx2"), 11: back("vmx1") }),
    withNics(2, { 20: front("vmx0"), 22: front("vmx1"), 21: back("vmx2") }),
    withNics(3, { 30: front("vmx0"), 32: back("vmx2") }),
    built[3],
    vm(5, disks({ 50: 500 })),
    vm(6, disks({ 61: 500 })),
  ];
  const byId: Props = { ...QUICK, options: { interfaceOrder: "id" } };
  const refused = async (records: object[], props: Props) => {
    const plan = await lab.plan(records, props);
    const messages = reviewPlan(plan.json).refusals.join(" ");
    expect(plan.code).toBe(1);
    return [...messages.matchAll(/(NICs|boot disk) of (vm\d)/g)].map(([, what, name]) => `${name} ${what}`).sort();
  };
  const nicsOf = async (name: string) =>
    (await lab.vcenter.vm(name)).nics.map(({ mac, network }) => ({ mac, network }));

  beforeAll(() => lab.apply(built, QUICK));

  test("whatever would move a NIC, or grow the boot disk by the way, is refused", async () => {
    expect(await refused(edited, QUICK)).toEqual([
      "vm1 NICs",
      "vm2 NICs",
      "vm3 NICs",
      "vm5 boot disk",
      "vm6 boot disk",
    ]);
  });

  test('under interfaceOrder "id" that leaves a deleted interface, and a VM whose ids are in another order', async () => {
    expect(await refused([...edited.slice(0, 4), ...built.slice(4)], byId)).toEqual(["vm3 NICs", "vm4 NICs"]);
  });

  test("the remedies change nothing else", async () => {
    const [one, two, three, four] = await Promise.all(["vm1", "vm2", "vm3", "vm4"].map(nicsOf));
    const orders: Record<number, number[]> = { 3: [30, 32], 4: [41, 40] };
    const mended = [...edited.slice(0, 4), vm(5, disks({ 50: 20, 51: 500 })), vm(6, disks({ 61: 20 }))];
    const plan = await lab.plan(mended, { ...byId, perVm: ({ id }) => ({ interfaces: orders[id] }) });
    expect(vmChanges(plan)).toEqual({ "vm-2": "update", "vm-3": "update", "vm-5": "update" });
    expect(reviewPlan(plan.json).vms[0]).toMatchObject({ name: "vm3", effect: "network" });
    await lab.applyAgain();
    await lab.expectSettled();

    expect(await nicsOf("vm1")).toEqual(one);
    expect(await nicsOf("vm2")).toEqual([...two!, { mac: "00:50:56:00:00:16", network: "my-vmware-network" }]);
    expect(await nicsOf("vm3")).toEqual([three![0], three![2]]);
    expect(await nicsOf("vm4")).toEqual(four);
    expect((await lab.vcenter.vm("vm5")).disks).toMatchObject([{ sizeGib: 20 }, { sizeGib: 500 }]);
  });

  test("afterwards the boot disks can grow, and only an order that still differs must stay stated", async () => {
    const grown = [...edited.slice(0, 4), vm(5, disks({ 50: 30, 51: 500 })), vm(6, disks({ 61: 30 }))];
    expect(await refused(grown, byId)).toEqual(["vm4 NICs"]);
  });
});

describeWithProviders("records of machines that exist", () => {
  const lab = Lab.per("suite");
  const synced = (id: number, more = {}) =>
    vm(id, { interfaces: { [id * 10]: nic("vmx0", undefined, { mac_address: GENERATED }) }, ...more });
  const nics = [{ network: "my-vmware-network" }];
  const [built, adopted] = [vm(109, { name: "web" }), vm(108, { name: "old" })];
  const again = (id: number, name: string) => vm(id, { name });
  const retired = (record: any) => ({ ...record, name: `${record.name}-retired`, status: "decommissioning" });

  beforeAll(async () => {
    for (const name of ["old", "vm1"]) await lab.vcenter.createVm({ ...BY_HAND, name, nics });
    await lab.apply([built, adopted], { ...QUICK, adopt: [108] });
  });

  test("an active record of a VM that was made in vCenter is not cloned", async () => {
    const text = refusal(await lab.plan([built, adopted, synced(1)], { ...QUICK, adopt: [108] }));
    expect(text).toContain(`its record has the MAC ${GENERATED}`);
    expect(text).toContain("add 1 to `adopt`. To build it, set its status to staged");
  });

  test("it can be adopted or staged, and one that is in the state is left alone", async () => {
    const records = [{ ...built, serial: "4203aaaa-0000-0000-0000-000000000001" }, adopted, synced(1)];
    const plan = await lab.plan([...records, synced(2, { status: "staged" })], { ...QUICK, adopt: [108, 1] });
    expect(reviewPlan(plan.json).vms.map(({ name, effect }) => `${name} ${effect}`)).toEqual([
      "vm1 adopt",
      "vm2 create",
    ]);
  });

  test("buildStatuses refuses a record with no such sign too", async () => {
    const plan = await lab.plan([built, adopted, vm(3)], { ...QUICK, adopt: [108], buildStatuses: ["staged"] });
    expect(new Set(refusal(plan).match(/VM \d+ is active, which/g))).toEqual(new Set(["VM 3 is active, which"]));
  });

  test("a record that is made again does not get the machine of one that is active", async () => {
    const records = [{ ...built, name: "web-2" }, { ...adopted, name: "old-2" }, again(119, "web"), again(118, "old")];
    const plan = await lab.plan(records, {
      ...QUICK,
      adopt: ({ id }) => id !== 109 && { path: `/dc-01/vm/${id === 119 ? "web" : "old"}` },
    });
    expect(refusal(plan)).toContain("VM 119 would be adopted from web, the machine that VM 109 stands for");
    expect(refusal(plan)).toContain("the machine that VM 108 stands for");
  });

  test("nor of one that is renamed and decommissioning, until that is forgotten", async () => {
    const records = [retired(built), retired(adopted), again(119, "web"), again(118, "old")];
    const plan = await lab.plan(records, { ...QUICK, adopt: [118, 119] });
    for (const id of [108, 109]) {
      expect(refusal(plan)).toContain(`the machine that VM ${id} stands for`);
      expect(refusal(plan)).toContain(`VM ${id} is decommissioning, and VM ${id + 10} is adopted under the name`);
    }
    expect(reviewPlan(plan.json).vms.map(({ effect }) => effect)).toEqual(Array(4).fill("unguarded"));

    const running = await lab.vcenter.vms();
    await lab.apply(records, { ...QUICK, adopt: [118, 119], forget: [108, 109] });
    expect(await lab.vcenter.vms()).toEqual(running);
  });
});

describeWithProviders("the state of a loop", () => {
  const lab = Lab.per("suite");
  const looped = vm(1, {
    provided_cluster_name: "testcluster12",
    custom_fields: { server_os: "freebsd14", service_id: 5 },
    config_context: { "my-context": { vmware_datastore: "my-datastore" } },
    interfaces: { 10: nic("vmx0", undefined, { ip: "192.0.2.1/24" }) },
  });

  beforeAll(async () => {
    for (const name of readdirSync(LOOP)) await lab.workspace.write(name, readFileSync(join(LOOP, name)));
    await lab.workspace.write("inventory.json", JSON.stringify({ 1: looped }));
    await lab.applyAgain();
    await lab.workspace.remove("main.tf");
  });

  test("is refused without fromLoop", async () => {
    expect(refusal(await lab.plan([looped], QUICK))).toContain("take_them_over_with_fromLoop");
  });

  test("is caught by the review where the loop has another name", async () => {
    const move = (from: string, to: string) =>
      lab.workspace.tofu(["state", "mv", `vsphere_virtual_machine.${from}`, `vsphere_virtual_machine.${to}`]);
    await move("vm", "servers");
    const { vms } = reviewPlan((await lab.plan([looped], QUICK)).json);
    await move("servers", "vm");
    expect(vms[0]).toMatchObject({ effect: "unguarded", address: 'vsphere_virtual_machine.servers["1"]' });
  });

  test("is taken over with it, even while its VM is held", async () => {
    const running = await lab.vcenter.vms();
    const props: Props = { ...QUICK, fromLoop: { vms: [1] }, options: { onInvalid: "hold" } };
    await lab.apply([{ ...looped, memory: null }], props);
    const plan = await lab.plan([looped], props);
    expect(plan.code === 1 ? plan.text : vmChanges(plan)).toEqual({});
    expect(await lab.vcenter.vms()).toEqual(running);
  });
});

describeWithProviders("another network for the first of two NICs", () => {
  const lab = Lab.per("test");
  const on = (network?: string) => vm(1, { interfaces: { 10: nic("vmx0", network), 11: nic("vmx1") } });

  test("leaves both in their places", async () => {
    await lab.apply([on()], QUICK);
    await lab.apply([on("backend")], QUICK);
    expect((await lab.vcenter.vm("vm1")).nics.map(({ network }) => network)).toEqual(["backend", "my-vmware-network"]);
    await lab.expectSettled();
  });
});
