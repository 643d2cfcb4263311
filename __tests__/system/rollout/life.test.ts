// One small fleet from its first plan to its end, through `plan` and `apply` alone. The tests run in order.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { context, disks, vm } from "../../support/fleet";
import { describeWithProviders } from "../../support/providers";
import { SSH_KEY } from "../../support/ssh-key";
import { effectsOf, NETBOX_VSPHERE, TestProject } from "../../support/test-project";

const HASH = `$6$saltsalt$${"h".repeat(86)}`;
const record = (id: number, fields: object = {}) =>
  vm(id, { display_url: `https://netbox.example.org/virtualization/virtual-machines/${id}/`, ...fields });
const withData = (sizes: Record<number, number> = { 11: 10, 12: 20 }) => record(1, disks(sizes));
const FLEET = [withData(), record(2), record(3), record(4)];

describeWithProviders("the life of a fleet", () => {
  const project = TestProject.per("suite", {
    props: `guest: { users: [{ name: "admin", passwordHash: ${JSON.stringify(HASH)}, sshKeys: ${JSON.stringify([SSH_KEY])} }] }`,
  });
  const names = async () => (await project.vcenter.vms()).map(({ name }) => name);
  const edit = (...edited: any[]) =>
    project.writeInventory(FLEET.map((old) => edited.find(({ id }) => id === old.id) ?? old));

  afterEach(() => {
    const left = readdirSync(project.env.TMPDIR!).filter((name) => name.startsWith("netbox-vsphere-"));
    expect(left).toEqual([]);
  });

  test("plan initializes, reviews and builds nothing, and --verbose shows OpenTofu's words without secrets", async () => {
    edit();
    const { code, stdout, stderr } = await project.cli("plan", "--verbose", "--fail-on", "create");
    expect({ code, stdout }).toEqual({ code: 3, stdout: expect.stringContaining("4 VMs: 4 new.") });
    expect(stdout).not.toContain("will be created");
    expect(stderr).toContain("vsphere_virtual_machine.vm-1 will be created");
    expect(stdout + stderr).not.toMatch(/simulated-password|hhhhhhhh|H4sI/);
    expect(await names()).toEqual([]);
  });

  test("apply asks nobody without a terminal, and with --yes builds VM by VM", async () => {
    expect(await project.cli("apply")).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --yes") });
    const { code, stderr } = await project.cli("apply", "--yes");
    expect({ code, stderr }).toEqual({
      code: 0,
      stderr: expect.stringMatching(/vm3: building\n[^]*vm3: built in \d+ s\n/),
    });
    expect(await names()).toEqual(["vm1", "vm2", "vm3", "vm4"]);
    expect((await project.tofu("fleet", "plan", "-detailed-exitcode")).code).toBe(0);
  });

  test("--yes stops at each disruptive effect that --allow does not name, before anything is applied", async () => {
    await project.vcenter.powerOff("vm3");
    edit(record(2, { vcpus: 1 }), record(3, { memory: 4096 }), record(4, { status: "decommissioning" }));
    const { code, stderr } = await project.cli("apply", "--yes", "--allow", "destroy");
    expect(code).toBe(3);
    expect(stderr).toContain("Stopped by shutdown: vm2\nStopped by power-on: vm3\n");
    expect(stderr).toContain("--allow shutdown,power-on");
    expect(await names()).toHaveLength(4);
    await project.vcenter.powerOn("vm3");
  });

  test("the guard's error has the VM's name, its link and the remedies, and no way round", async () => {
    project.writeInventory([withData({ 11: 10 }), record(3, { status: "planned" }), record(4)]);
    const { code, stdout, stderr } = await project.cli("apply", "--yes", "--allow", "destroy,disk-loss");
    expect(code).toBe(1);
    expect(stdout).toContain(
      "vm2 (VM 2) (https://netbox.example.org/virtualization/virtual-machines/2/) exists, but its record was deleted",
    );
    expect(stdout).toMatch(/vm3 \(VM 3\).* its status is planned/);
    expect(stdout).toMatch(/vm1 \(VM 1\).*\{ vm: 1, disk: 12, action: "delete" \}/);
    expect(stdout + stderr).not.toMatch(/-exclude|prevent_destroy|missing_from_input/);
    expect(await names()).toHaveLength(4);
  });

  test("nothing allows a VM to go round the guard", async () => {
    project.writeInventory(FLEET.slice(0, 3));
    const env = { TF_CLI_ARGS_plan: "-target=vsphere_virtual_machine.vm-4" };
    const { code, stderr } = await project.run([...NETBOX_VSPHERE, "apply", "--yes", "--allow", "destroy"], env);
    expect({ code, stderr }).toEqual({ code: 3, stderr: expect.stringContaining("vm4 goes round the guard") });
    expect(await names()).toHaveLength(4);
  });

  test("a tainted VM is replaced only by the command that is printed, which lists its disks", async () => {
    edit();
    const before = await project.vcenter.vm("vm1");
    await project.tofu("fleet", "taint", "vsphere_virtual_machine.vm-1");
    const refused = await project.cli("apply", "--yes", "--allow", "replace", "--rebuild", "vm2");
    expect(refused.code).toBe(3);

    const [, printed = ""] = /(npx .*)/.exec(refused.stderr) ?? [];
    expect(printed).toBe("npx netbox-vsphere apply --rebuild vm1");
    const { code, stdout } = await project.run(["sh", "-c", `${printed} --yes`]);
    expect({ code, stdout }).toEqual({
      code: 0,
      stdout: expect.stringMatching(/Hard disk 1.*10 GiB.*Hard disk 2.*20 GiB/),
    });
    expect((await project.vcenter.vm("vm1")).uuid).not.toBe(before.uuid);
  });

  test("a snapshot under a disk that is to grow stops the update", async () => {
    await project.vcenter.takeSnapshot("vm1");
    edit(withData({ 11: 10, 12: 30 }));
    const { code, stdout } = await project.cli("apply", "--yes");
    expect({ code, stdout }).toEqual({
      code: 1,
      stdout: expect.stringMatching(/vm1 \(VM 1\).*cannot grow Hard disk 2.*snapshot/),
    });
    expect(await project.vcenter.refusals()).toEqual([]);
    await project.vcenter.removeSnapshots("vm1");
  });

  test("an apply fails where a VM that ran is off or a move did not happen, and makes the other changes", async () => {
    await project.vcenter.failNext("vm2", "reconfigure");
    await project.vcenter.failNext("vm3", "vMotion");
    edit(
      withData({ 11: 10, 12: 30 }),
      record(2, { vcpus: 1 }),
      record(3, context({ vmware_datastore: "fast-datastore" })),
    );
    const { code, stderr } = await project.cli("apply", "--yes", "--allow", "shutdown");
    expect(code).toBe(1);
    expect(stderr).toMatch(/vm2 \(VM 2\).*It ran before this apply, and is off now\. Power it on/);
    expect(stderr).toMatch(/vm3 \(VM 3\).*move to another datastore did not happen: it is still in my-datastore/);
    expect((await project.vcenter.vm("vm1")).disks.map(({ sizeGib }) => sizeGib)).toEqual([10, 30]);
  });

  test("a synthesis that fails leaves nothing to plan", async () => {
    edit(record(2, { vcpus: 0 }));
    expect(await project.cli("plan")).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("vm2 (VM 2)"),
    });
    expect(existsSync(join(project.folder, "cdktf.out", "manifest.json"))).toBe(false);
  });

  test("decommissioning ends it", async () => {
    project.writeInventory(FLEET.map((old) => ({ ...old, status: "decommissioning" })));
    const review = await project.apply("--allow", "destroy");
    expect(Object.values(effectsOf(review))).toEqual(Array(4).fill("destroy"));
    expect(await names()).toEqual([]);
  });
});

describeWithProviders("a TPM that came later", () => {
  const project = TestProject.per("test", { props: `templates: { freebsd14: "efi_template" }` });

  test("stops the update that would delete it", async () => {
    project.writeInventory([vm(1)]);
    await project.apply();
    await project.vcenter.addTpm("vm1");
    project.writeInventory([vm(1, { name: "renamed" })]);
    const { code, stdout } = await project.cli("apply", "--yes", "--allow", "shutdown");
    expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringMatching(/TPM.*vmware_tpm/) });
    expect(await project.vcenter.vm("vm1")).toMatchObject({ tpm: true, history: { shutdowns: 0 } });
  });
});
