// A partitioned fleet through `plan` and `apply`. The tests run in order.
import { statSync } from "node:fs";
import { join } from "node:path";
import { context, vm } from "../../support/fleet";
import { describeWithProviders } from "../../support/providers";
import { effectsOf, TestProject } from "../../support/test-project";

const placed = (id: number, label: string, fields: object = {}) =>
  vm(id, { ...context({ vmware_folder: label }), tags: [{ name: label, slug: label }], ...fields });

describeWithProviders("a partitioned fleet", () => {
  const props = 'partitionBy: { idRange: 10 }, userData: "inline", vsphereTags: { category: "netbox" }';
  const project = TestProject.per("suite", { construct: "PartitionedFleet", props });
  const tagsByVm = async () =>
    Object.fromEntries(
      (await project.vcenter.vms()).map(({ name, tags }) => [name, tags.map((tag) => tag.name).join()]),
    );

  test("is built by one apply, though its partitions cannot be planned before their tags exist", async () => {
    project.writeInventory([placed(1, "web"), placed(11, "db"), placed(21, "mail")]);
    await project.cli("partitions", "init");
    const planned = await project.cli("plan");
    expect(planned).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("can be planned only after fleet is applied"),
    });

    await project.apply();
    expect(await tagsByVm()).toEqual({ vm1: "web", vm11: "db", vm21: "mail" });
    expect(Object.values(JSON.parse(project.read("partitions.json")).stacks)).toEqual([[1], [11], [21]]);
  });

  test("--changed plans only the stacks that differ, in one review", async () => {
    project.writeInventory([placed(1, "web", { vcpus: 1 }), placed(11, "db"), placed(12, "db"), placed(21, "mail")]);
    const synthesized = () => statSync(join(project.folder, "cdktf.out/stacks/fleet-20-29/cdk.tf.json")).mtimeMs;
    const before = synthesized();
    const { stdout, stderr } = await project.cli("plan", "--changed", "--json");
    expect(synthesized()).toBe(before);
    expect(effectsOf(JSON.parse(stdout))).toEqual({ vm1: "shutdown", vm12: "create" });
    expect(JSON.parse(stdout).unplanned).toBe(2);
    expect(stderr.match(/^fleet-\S+(?=: planned)/gm)?.sort()).toEqual(["fleet-0-9", "fleet-10-19"]);
  });

  test("one stack's failure hides no other's result, and costs its VM no tag", async () => {
    project.writeInventory([placed(11, "db"), placed(12, "db"), placed(21, "mail")]);
    const { code, stdout } = await project.cli("apply", "--yes", "--changed");
    expect(code).toBe(1);
    expect(stdout).toMatch(/fleet-0-9: vm1 \(VM 1\) exists, but its record[^]*vm12/);
    expect(stdout).toContain("1 VM: 1 new.");
    expect(await tagsByVm()).toEqual({ vm1: "web", vm11: "db", vm12: "db", vm21: "mail" });
  });

  test("a folder is made before its first VM, and deleted after its last", async () => {
    const gone = placed(21, "mail", { status: "decommissioning" });
    project.writeInventory([placed(1, "web"), placed(11, "db"), placed(12, "db"), gone, placed(22, "news")]);
    await project.apply("--changed", "--allow", "destroy");
    expect(await tagsByVm()).toEqual({ vm1: "web", vm11: "db", vm12: "db", vm22: "news" });
    const { stdout } = await project.tofu("fleet", "state", "list");
    expect([stdout.includes("news"), stdout.includes("mail")]).toEqual([true, false]);
  });

  test("no output is reused once the app's code has changed", async () => {
    const after = `app.node.findChild("fleet-10-19").addOverride("resource.vsphere_virtual_machine.vm-11.num_cpus", 1);`;
    project.writeApp({ construct: "PartitionedFleet", props, after });
    expect(effectsOf(await project.plan("--changed"))).toEqual({ vm11: "shutdown" });
  });
});
