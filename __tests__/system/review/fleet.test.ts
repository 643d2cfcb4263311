// Reviews of what real OpenTofu and the real provider plan for a FleetStack.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { formatReview, reviewPlan, type PlanReview } from "../../../lib/review";
import { attempt } from "../../../rig/run";
import { context, disks, GUARD, nic, vm } from "../../support/fleet";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const at = (ip) => ({ interfaces: { 10: nic("vmx0", "my-vmware-network", { ip }) } });
const [web, db, spare] = [vm(1, at("192.0.2.1/24")), vm(2, disks({ 1: 10, 2: 5, 3: 6 })), vm(3)];
const release = (disk, action) => ({ vm: 2, disk, action });
const kept = { releasedDisks: [release(3, "keep")] };

const effectsOf = ({ vms }: PlanReview) =>
  Object.fromEntries(vms.map(({ name, findings }) => [name, findings.map(({ effect }) => effect)]));
const messagesOf = ({ vms }: PlanReview) => vms.flatMap(({ findings }) => findings.map(({ message }) => message));

function command(args: string[], input?: string) {
  const cwd = join(__dirname, "..", "..", "..");
  return attempt(process.execPath, ["--require", "tsx/cjs", "lib/cli/bin.ts", "review", ...args], { cwd, input });
}

describeWithProviders("reviewing a fleet's plans", () => {
  const lab = Lab.per("suite");
  const review = async (records, props = {}) => reviewPlan((await lab.plan(records, { ...kept, ...props })).json);
  const replan = async (...args) => reviewPlan((await lab.workspace.plan(...args)).json);
  let first: PlanReview;

  beforeAll(async () => {
    first = await review([web, db, spare]);
    await lab.workspace.apply();
  });

  test("new VMs, and then nothing", async () => {
    expect(effectsOf(first)).toEqual({ vm1: ["create"], vm2: ["create"], vm3: ["create"] });
    expect(messagesOf(first)[1]).toBe("is new: 2 CPU, 2048 MiB of memory, 10 + 5 + 6 GiB of disk");
    expect(formatReview(await review([web, db, spare]))).toBe("No VM changes. 3 VMs left alone.\n");
  });

  test("a resize, a released disk and a decommissioning", async () => {
    const result = await review([{ ...web, vcpus: 4 }, db, { ...spare, status: "decommissioning" }], {
      releasedDisks: [release(2, "delete"), release(3, "detach")],
    });
    expect(effectsOf(result)).toEqual({ vm3: ["destroy"], vm2: ["disk-loss", "disk-loss"], vm1: ["shutdown"] });
    expect(result.otherChanges.map(({ address }) => address)).toEqual(["local_file.ansible-inventory"]);
    expect(messagesOf(result).slice(1, 3)).toEqual([
      'loses disk "Hard disk 2" (5 GiB), which is deleted with its data',
      expect.stringMatching(/^loses disk "Hard disk 3" \(6 GiB\), which is detached and stays as .*vmdk$/),
    ]);
  });

  test("a move names a pool by its path", async () => {
    const moved = { ...spare, ...context({ vmware_resource_pool: "production/databases" }) };
    expect(messagesOf(await review([web, db, moved]))).toEqual([
      "moves cluster or pool from testcluster12 to testcluster12/production/databases",
    ]);
  });

  test("a vanished VM is stopped by the guard, and caught when the plan goes round it", async () => {
    const stopped = await review([db, spare]);
    expect(stopped).toMatchObject({ errored: true, refusals: [expect.stringContaining("The guard misses vm-1.")] });
    expect(effectsOf(stopped)).toEqual({ vm1: ["destroy"] });

    for (const flag of [`-exclude=${GUARD}`, "-target=vsphere_virtual_machine.vm-1"]) {
      expect(effectsOf(await replan(flag))).toEqual({ vm1: ["unguarded", "destroy"] });
    }
    expect(effectsOf(await review([db, spare], { protect: false }))).toEqual({ vm1: ["unguarded", "destroy"] });
  });

  test("a new address changes no VM, but is listed with a command that rebuilds it", async () => {
    const { vms, stale } = await review([{ ...web, ...at("192.0.2.9/24") }, db, spare]);
    expect({ vms, stale }).toMatchObject({ vms: [], stale: [{ name: "vm1", differences: ["network"] }] });

    const rebuilt = await replan(/^tofu apply '(.*)'$/.exec(stale[0].rebuildCommand)![1]);
    expect(effectsOf(rebuilt)).toEqual({ vm1: ["unguarded", "replace"] });
    expect(rebuilt.stale).toEqual([]);
  });

  test("a forgotten VM, and a rescue CD-ROM on a stopped one", async () => {
    await lab.vcenter.powerOff("vm1");
    const rescue = { 1: { datastore: "my-datastore", path: "iso/rescue.iso" } };
    const result = await review([web, db, spare], { forget: [3], rescue });
    await lab.vcenter.powerOn("vm1");

    expect(effectsOf(result)).toEqual({ vm1: ["power-on", "live"], vm3: ["forget"] });
    expect(messagesOf(result)).toContain("gains a CD-ROM drive with [my-datastore] iso/rescue.iso");
  });

  test("an import shows where NetBox disagrees with the running VM", async () => {
    const nics = [{ network: "my-vmware-network", mac: "00:50:56:8a:00:01" }];
    await lab.vcenter.createVm({ name: "vm4", cpus: 2, memoryMib: 4096, nics });
    const adopting = (fields) => review([web, db, spare, vm(4, { memory: 4096, ...fields })], { adopt: [4] });

    const imported = await adopting({});
    expect(messagesOf(imported)).toEqual(["is imported, and nothing on it changes"]);
    expect(imported.otherChanges.map(({ address }) => address)).toEqual(["local_file.ansible-inventory"]);

    const interfaces = { 40: nic("vmx0", "my-vmware-network", { mac_address: "00:50:56:00:00:07" }) };
    expect(messagesOf(await adopting({ disk: 20, interfaces }))).toEqual([
      'disk "Hard disk 1" grows from 10 to 20 GiB',
      expect.stringContaining("is where NetBox disagrees"),
      "keeps 00:50:56:8a:00:01 as the MAC of NIC 1, though the input says 00:50:56:00:00:07",
    ]);

    const refused = await adopting({ memory: 2048 });
    expect(refused).toMatchObject({ errored: true, refusals: [expect.stringContaining("vm4")] });
    expect(messagesOf(refused)[0]).toContain("memory goes from 4096 to 2048 MiB");
  });

  test("the command gates a piped plan, and prints none of the secrets in it", async () => {
    const { file } = await lab.plan([web, { ...db, memory: 1024 }, spare, vm(5)], kept);
    const { stdout: json } = await lab.workspace.tofu(["show", "-json", file]);
    const userData = (await lab.vcenter.vm("vm2")).extraConfig["guestinfo.userdata"];
    expect(json).toContain(userData);

    const { code, stdout, stderr } = await command(["--fail-on", "shutdown"], json);
    expect({ code, stderr }).toEqual({ code: 3, stderr: "Stopped by --fail-on shutdown: vm2\n" });
    expect(stdout).toContain("memory goes from 2048 to 1024 MiB");
    expect(stdout).not.toContain(userData);
  });

  test("OpenTofu's other outputs are told apart from a plan", async () => {
    const { file } = await lab.plan([web, db, spare], kept);
    const printed = async (...args) => (await lab.workspace.tofu(args)).stdout;
    const mistakes = {
      "is a saved plan": await readFile(file),
      "is a state": await printed("show", "-json"),
      "is a state, not": await lab.workspace.read("terraform.tfstate"),
      "is the log of": await printed("plan", "-json"),
      "is a configuration": await lab.workspace.read("cdk.tf.json"),
    };
    for (const [reason, input] of Object.entries(mistakes)) expect(() => reviewPlan(input)).toThrow(reason);
    expect(await command([file])).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("saved plan") });
  });

  test("a VM that moves to its address from a loop", async () => {
    await lab.workspace.tofu(["state", "mv", "vsphere_virtual_machine.vm-3", 'vsphere_virtual_machine.vm["3"]']);
    const result = await review([web, db, spare], { fromLoop: { vms: [3], diskLabel: "Hard disk 1" } });
    expect(messagesOf(result)).toEqual(['is taken over from vsphere_virtual_machine.vm["3"]']);
  });
});
