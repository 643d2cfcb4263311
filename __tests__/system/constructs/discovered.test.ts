import { readFileSync } from "node:fs";
import { join } from "node:path";
import { reviewPlan } from "../../../lib";
import { discoverVcenter } from "../../../lib/vcenter/discover";
import { context, vm } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";
import { cli } from "../../support/run-program";
import { scratchFolders } from "../../support/scratch-folder";
import { readSynced, SITE_PORT_GROUPS, SITE_VMS } from "../../support/synced-site";
import { TestProject } from "../../support/test-project";

const folderWith = scratchFolders();

describeWithProviders("a site that netbox-sync has recorded", () => {
  const project = TestProject.per("suite");
  const snapshot = readSynced("netbox-sync-site.json");
  const succeed = async (...args: string[]) => {
    const { code, stdout, stderr } = await project.cli(...args);
    expect(code === 0 ? "" : stdout + stderr).toBe("");
    return stdout;
  };

  /** With plain OpenTofu, which has no say in what counts as a change. */
  async function expectEmptyPlan() {
    await succeed("synth");
    const { code, stdout, stderr } = await project.tofu("fleet", "plan", "-detailed-exitcode", "-out=tfplan");
    expect(code === 0 ? "" : stdout + stderr).toBe("");
    return reviewPlan(JSON.parse((await project.tofu("fleet", "show", "-json", "tfplan")).stdout));
  }

  test("is taken over by a new project with one line, and nothing in vCenter changes", async () => {
    const vlans = Object.fromEntries(SITE_PORT_GROUPS.map(({ name, vlan }) => [name, vlan]));
    await project.vcenter.command("add-switch", { name: "site-switch", vlans });
    for (const machine of SITE_VMS) await project.vcenter.createVm(machine);
    const before = await project.vcenter.vms();

    const scaffold = folderWith();
    await cli("init", scaffold, "--package", "1.0.0");
    const main = readFileSync(join(scaffold, "main.ts"), "utf8")
      .replace('"cdktf-netbox-vsphere"', JSON.stringify(join(__dirname, "../../../lib")))
      .replace("  datacenter:", '  adopt: "discovered",\n  datacenter:');
    project.write("main.ts", main);
    project.write("inventory.json", snapshot);
    await succeed("discover");

    expect(JSON.parse(await succeed("check", "--json"))).toMatchObject({
      problems: [],
      differences: [],
      unrecorded: [],
    });
    const review = await project.apply();
    expect(review.vms.map(({ effect }: any) => effect)).toEqual(Array(9).fill("adopt"));
    expect(await project.vcenter.vms()).toEqual(before);
    await expectEmptyPlan();
  });

  test("gets a new VM, whose record the sync then rewrites to no effect", async () => {
    const synced = readSynced("disks-after-sync.json");
    const own = { custom_fields: { server_os: "freebsd14", vmware_datastore: "my-datastore" } };
    const withRecord = (record: any) => {
      const lists = ["virtual_machines", "interfaces", "virtual_disks", "ip_addresses"];
      record.virtual_machines[0] = { ...record.virtual_machines[0], ...own };
      return { ...snapshot, ...Object.fromEntries(lists.map((list) => [list, [...snapshot[list], ...record[list]]])) };
    };
    const typed = structuredClone(synced);
    // It has its tags from the start: the snapshot is of that tag, and a new one would rewrite the Ansible inventory.
    Object.assign(typed.virtual_machines[0], { status: "staged", serial: "", memory: 4096 });
    Object.assign(typed.interfaces[0], { name: "eth0", description: "", mac_address: null, mac_addresses: [] });
    Object.assign(typed.virtual_disks[0], { name: "system", size: 20000 });
    Object.assign(typed.virtual_disks[1], { name: "data", size: 100000 });
    project.write("inventory.json", withRecord(typed));
    await project.apply();
    const built = await project.vcenter.vms();
    expect(await project.vcenter.vm("new01")).toMatchObject({
      memoryMib: 4096,
      disks: [{ sizeGib: 20 }, { sizeGib: 100 }],
    });

    project.write("inventory.json", withRecord(synced));
    expect((await expectEmptyPlan()).stale).toEqual([]);
    await succeed("discover");
    expect((await expectEmptyPlan()).stale).toEqual([]);
    expect(await project.vcenter.vms()).toEqual(built);
  });
});

describeWithProviders("a discovery that is out of date", () => {
  const lab = Lab.per("suite");
  const mac = (id: number) => `00:50:56:9a:00:0${id}`;
  const hardDisks = (sizes: number[]) =>
    sizes.map((size, index) => ({ id: 11 + index, name: `Hard disk ${index + 1}`, size }));
  const record = (id: number, fields: object = {}) =>
    vm(id, { config_context: {}, interfaces: { [id * 10]: { name: "eth0", mac_address: mac(id) } }, ...fields });
  const records = [record(1, { disks: hardDisks([10, 20]) }), record(2), record(3)];
  const create = (id: number, more: object = {}) =>
    lab.vcenter.createVm({
      name: `vm${id}`,
      cpus: 2,
      memoryMib: 2048,
      nics: [{ network: "backend", mac: mac(id) }],
      ...more,
    });
  const act = async (name: string, command: string, input: object) =>
    lab.vcenter.command(command, { moid: (await lab.vcenter.vm(name)).moid, ...input });

  let discovery: string;
  const discover = async () => {
    discovery = join(
      folderWith({ "discovery.json": await discoverVcenter({ env: lab.vcenter.env }) }),
      "discovery.json",
    );
  };
  const props = (more: object = {}) => ({
    adopt: "discovered" as const,
    placement: { datastore: "my-datastore", folder: "new", resourcePool: "test" },
    options: { discovery },
    ...more,
  });

  test("imports no other VM that has taken the path", async () => {
    await create(1, { disks: [{ sizeGib: 10 }, { sizeGib: 20, datastore: "fast-datastore" }] });
    await create(2);
    await create(3, { datastore: "pod-datastore-1", moreControllers: [{ type: "lsilogic-sas" }] });
    await discover();
    await act("vm2", "rename", { name: "moved-on" });
    const { uuid } = await create(4, { name: "vm2" });
    expect(refusal(await lab.plan(records, props()))).toContain(`this plan would manage ${uuid}`);

    await act("vm2", "rename", { name: "stranger" });
    await discover();
    await lab.apply(records, props());
    expect(await lab.names()).toEqual(["stranger", "vm1", "vm2", "vm3"]);
    expect((await lab.vcenter.vm("vm2")).nics[0]!.mac).toBe(mac(2));
  });

  test("moves no VM back, and neither does a fresh one", async () => {
    await act("vm2", "move", {
      folder: "elsewhere",
      datastore: "fast-datastore",
      pool: "testcluster12/Resources/production",
    });
    await lab.expectSettled();
    await discover();
    // The memory follows the machine to its folder, so that no other VM is given its name there.
    expect((await lab.plan(records, props())).changes).toEqual({ "terraform_data.netbox_vsphere_memory": "update" });
  });

  test("lets NetBox rename a VM and add a disk, and leaves alone the one whose controllers differ", async () => {
    const before = await lab.vcenter.vms();
    records[0] = record(1, { name: "renamed", disks: hardDisks([10, 25, 5]) });
    records[2] = record(3, { vcpus: 4 });
    await lab.apply(records, props());
    const { disks } = before.find(({ name }) => name === "vm1")!;
    expect(await lab.vcenter.vm("renamed")).toMatchObject({
      disks: [disks[0], { ...disks[1], sizeGib: 25 }, { label: "Hard disk 3", unit: 2, sizeGib: 5 }],
      history: { shutdowns: 0 },
    });
    expect(await lab.vcenter.vm("vm3")).toEqual(before.find(({ name }) => name === "vm3"));
    await discover();
    expect((await lab.plan(records, props())).changes).toEqual({});
  });

  test("costs a refusal where the disks have other labels now, until the VM is imported again", async () => {
    await act("renamed", "relabel-disks", { labels: ["Festplatte 1", "Festplatte 2", "Festplatte 3"] });
    await discover();
    const before = await lab.vcenter.vms();
    expect(refusal(await lab.plan(records, props()))).toContain("would take a disk from renamed");
    await lab.workspace.tofu(["state", "rm", "vsphere_virtual_machine.vm-1"]);
    await lab.applyAgain();
    expect(await lab.vcenter.vms()).toEqual(before);
  });

  test("builds no VM anew that is gone, whether it is still listed or not, or there is no discovery", async () => {
    await lab.vcenter.powerOff("vm2");
    await lab.vcenter.destroy("vm2");
    expect(refusal(await lab.plan(records, props()))).toContain("cannot be rebuilt");

    await discover();
    const buildable = record(2, {
      status: "staged",
      ...context({ interfaces: { eth0: { vmware_network: "backend" } } }),
    });
    expect(refusal(await lab.plan(records.with(1, buildable), props()))).toContain("vm-2/adopted");
    await expect(lab.plan([buildable], props({ options: {} }))).rejects.toThrow("needs a discovery");

    const plan = await lab.plan(records.with(1, record(2, { status: "decommissioning" })), props());
    expect([plan.code, vmChanges(plan)]).toEqual([2, {}]);
  });

  test("makes no twin of a VM that was built from another state, and lets its own state rebuild it", async () => {
    const all = [...records.with(1, record(2, { status: "decommissioning" })), vm(5, { status: "staged" })];
    await lab.apply(all, props());
    await discover();
    await lab.plan(all, props());
    const rebuilt = await lab.workspace.plan("-replace=vsphere_virtual_machine.vm-5");
    expect(vmChanges(rebuilt)).toEqual({ "vm-5": "delete+create" });

    await lab.workspace.remove("terraform.tfstate");
    const before = await lab.names();
    await expect(lab.apply([all.at(-1)!], props())).rejects.toThrow(/DuplicateName|already exists/);
    expect(await lab.names()).toEqual(before);
    expect(refusal(await lab.plan([vm(5, { name: "other", status: "staged" })], props()))).toMatch(
      /runs in vCenter already/,
    );
  });
});
