// `--changed` and `--vm` in one state. The tests run in order.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { context, nic, vm } from "../../support/fleet";
import { describeWithProviders } from "../../support/providers";
import { effectsOf, TestProject } from "../../support/test-project";

const APART = context({ vmware_anti_affinity: "web", vmware_folder: "web" });
const tagged = (name: string) => ({ tags: [{ name, slug: name }] });
const FLEET = [
  vm(1, APART),
  vm(2, APART),
  vm(3, { ...context({ vmware_folder: "old" }), ...tagged("old") }),
  vm(4),
  vm(5),
];

describeWithProviders("a plan of part of a state", () => {
  const props = 'userData: "inline", vsphereTags: { category: "netbox" }';
  const project = TestProject.per("suite", { props });
  const names = async () => (await project.vcenter.vms()).map(({ name }) => name);
  const ansible = () => JSON.parse(project.read("cdktf.out/stacks/fleet/ansible-inventory.json")).all.hosts;
  /** Plain OpenTofu is the judge of whether everything ended up right. */
  const expectSettled = async () => {
    const { code, stdout, stderr } = await project.tofu("fleet", "plan", "-detailed-exitcode");
    expect(code === 0 ? "" : stdout + stderr).toBe("");
  };
  const NEXT = [
    ...FLEET.slice(0, 2),
    vm(3, { status: "decommissioning" }),
    ...FLEET.slice(3),
    vm(6, { ...APART, ...tagged("new") }),
  ];

  test("with nothing changed, vCenter is not asked, and the review says what was not looked for", async () => {
    project.writeInventory(FLEET);
    await project.apply("--changed");
    await project.vcenter.requests();
    const { code, stdout } = await project.cli("plan", "--changed");
    expect({ code, stdout }).toEqual({
      code: 0,
      stdout: "No VM changes. 5 VMs not planned: drift there was not looked for.\n",
    });
    expect(await project.vcenter.requests()).toBe(0);
  });

  test.each([["--changed"], ["--vm", "vm1"]])("a vanished record stops %s", async (...flags) => {
    project.writeInventory(FLEET.slice(0, 4));
    const { code, stdout } = await project.cli("apply", "--yes", "--allow", "destroy", ...flags);
    expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringContaining("vm5 (VM 5) exists, but its record") });
    expect(await names()).toContain("vm5");
  });

  test("so do the checks that only the state can make", async () => {
    project.writeInventory([
      ...FLEET.slice(0, 4),
      vm(5, { interfaces: { 49: nic("em0", "backend"), 50: nic("vmx0") } }),
    ]);
    const { code, stdout } = await project.cli("plan", "--changed");
    expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringContaining("would give NICs of vm5") });
  });

  test("folders, tags, rules, the guard and the Ansible inventory follow the VMs that come and go", async () => {
    project.writeInventory(NEXT);
    const review = await project.apply("--changed", "--allow", "destroy");
    expect({ effects: effectsOf(review), ...review }).toMatchObject({
      effects: { vm3: "destroy", vm6: "create" },
      unchanged: 0,
      unplanned: 4,
    });
    expect((await project.vcenter.rules()).map(({ vms }) => vms)).toEqual([["vm1", "vm2", "vm6"]]);
    const uuids = (await project.vcenter.vms()).map(({ uuid }) => uuid);
    expect(Object.values<any>(ansible()).map(({ vm_uuid }) => vm_uuid)).toEqual(uuids);
    expect(readdirSync(join(project.folder, "cdktf.out")).filter((name) => name.startsWith("."))).toEqual([]);
    await expectSettled();
  });

  test("--vm leaves the other edits, and their guard keys, for later", async () => {
    project.writeInventory([...NEXT.filter(({ id }) => id !== 5), vm(5, { status: "decommissioning" }), vm(7), vm(8)]);
    expect(effectsOf(await project.apply("--vm", "vm7"))).toEqual({ vm7: "create" });
    const { stdout } = await project.tofu("fleet", "state", "list");
    expect([...stdout.matchAll(/missing_from_input.*"vm-(\d)"/g)].map(([, id]) => id).join()).toBe("1,2,4,5,6,7");

    expect(effectsOf(await project.apply("--changed", "--allow", "destroy"))).toEqual({
      vm5: "destroy",
      vm8: "create",
    });
    expect(Object.keys(ansible())).toEqual(["vm1", "vm2", "vm4", "vm6", "vm7", "vm8"]);
    await expectSettled();
  });

  const LAST = [...FLEET.slice(0, 2), vm(4), NEXT.at(-1)!, vm(7), vm(8)];

  test("an edit that plain OpenTofu applied, and NetBox then took back, is seen", async () => {
    project.writeInventory([...LAST, vm(9)]);
    await project.run(["node", "--require", "tsx/cjs", "main.ts"]);
    expect((await project.tofu("fleet", "apply", "-auto-approve")).code).toBe(0);
    project.writeInventory(LAST);
    const { code, stdout } = await project.cli("plan", "--changed");
    expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringContaining("vm9 (VM 9) exists") });
  });

  test("a held VM stays, and an output folder that was cleared gets its Ansible inventory back", async () => {
    project.writeApp({ props, options: 'onInvalid: "hold"' });
    project.writeInventory([...LAST, vm(9, { vcpus: 0 })]);
    await project.apply("--changed");
    rmSync(join(project.folder, "cdktf.out"), { recursive: true });
    expect(await project.apply("--changed")).toMatchObject({ vms: [], unplanned: 7 });
    expect(Object.keys(ansible())).toContain("vm8");
    expect(await names()).toContain("vm9");
    await expectSettled();
  });
});
