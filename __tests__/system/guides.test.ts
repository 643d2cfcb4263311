// The guides and the README's picture, against real OpenTofu, a real NetBox and the simulated vCenter.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startNetbox, type Netbox } from "../../rig/netbox";
import { examplePlan } from "../../scripts/picture/example-plan";
import { terminalSvg } from "../../scripts/picture/terminal-svg";
import { Guide } from "../support/guide";
import { ROOT } from "../support/manual";
import { describeWithProviders } from "../support/providers";
import { SSH_KEY } from "../support/ssh-key";
import { TestProject } from "../support/test-project";

const VMS = "virtualization/virtual-machines/";

describeWithProviders("the guide", () => {
  const project = TestProject.per("test");
  let netbox: Netbox;
  const post = async (path: string, body: object) => (await netbox.api.post(path, body)).id;

  beforeAll(async () => {
    netbox = await startNetbox();
    const type = await post("virtualization/cluster-types/", { name: "vSphere", slug: "vsphere" });
    for (const name of ["testcluster12", "testcluster13"]) await post("virtualization/clusters/", { name, type });
    await post("dcim/platforms/", { name: "FreeBSD 14", slug: "freebsd14" });
  });

  afterAll(() => netbox?.stop());

  function open(page: string) {
    const { VSPHERE_SERVER, VSPHERE_USER, VSPHERE_PASSWORD } = project.vcenter.env;
    const values = { NETBOX_URL: netbox.url, NETBOX_TOKEN: netbox.token };
    return new Guide(page, project, { ...values, VSPHERE_SERVER, VSPHERE_USER, VSPHERE_PASSWORD });
  }

  /** What a person enters in NetBox's forms. */
  async function record(id: number, fields: object, address: string, mac_address?: string) {
    await netbox.sql(`SELECT setval('virtualization_virtualmachine_id_seq', ${id}, false)`);
    const virtual_machine = await post(VMS, { platform: 1, vcpus: 2, memory: 2048, disk: 20000, ...fields });
    const assigned_object_id = await post("virtualization/interfaces/", { virtual_machine, name: "vmx0", mac_address });
    await post("ipam/ip-addresses/", {
      address,
      assigned_object_type: "virtualization.vminterface",
      assigned_object_id,
    });
  }

  async function expectAsShown(guide: Guide) {
    expect(guide.happened.join("\n\n")).toBe(guide.shown.join("\n\n"));
    expect(await guide.leftOut()).toEqual([]);
  }

  test("to a first VM gives the same plan from a file and from NetBox, and builds it", async () => {
    const guide = open("docs/first-vm.md");
    await guide.follow("1. Make a project", "In a file", "3. Plan", "Or in NetBox");
    guide.values.NETBOX_TOKEN = /netbox-vsphere-order (nbt_\S+)/.exec(guide.lastOutput)![1];
    const subnet = { gateway: "192.0.2.1", vmware_network: "my-vmware-network" };
    await post("ipam/prefixes/", { prefix: "192.0.2.0/24", custom_fields: subnet });
    const custom_fields = { vmware_datastore: "my-datastore" };
    const tags = [await post("extras/tags/", { name: "managed", slug: "managed" })];
    await record(1, { name: "web1.example.org", status: "staged", cluster: 1, tags, custom_fields }, "192.0.2.11/24");
    await guide.follow("Record and pull", "3. Plan", "4. Apply");

    await expectAsShown(guide);
    expect(await project.vcenter.vms()).toMatchObject([{ name: "web1.example.org", power: "poweredOn", cpus: 2 }]);
    expect(project.read("cdktf.out/stacks/fleet/cdk.tf.json")).not.toContain("replace-with-your-key");
    expect(project.read("main.ts")).toContain(SSH_KEY);
  });

  test("to a take-over changes nothing in vCenter, and builds no VM that NetBox alone has", async () => {
    const machine = { cluster: "testcluster13", cpus: 2, memoryMib: 2048, disks: [{ sizeGib: 20 }] };
    const vlan = await post("ipam/vlans/", { vid: 20, name: "backend" });
    await post("ipam/prefixes/", { prefix: "198.51.100.0/24", vlan });
    for (const [name, id] of Object.entries({ app1: 11, db1: 12, old1: 13, scratch: 14 })) {
      const mac = `00:50:56:9a:00:${id}`;
      if (name !== "old1") await project.vcenter.createVm({ name, ...machine, nics: [{ network: "backend", mac }] });
      if (name !== "scratch") await record(id, { name, status: "active", cluster: 2 }, `198.51.100.${id}/24`, mac);
    }
    const before = await project.vcenter.vms();

    const guide = open("docs/take-over.md");
    await guide.follow("1. Make a project that cannot build", "2. Read both sides", "3. Compare them");
    await netbox.api.patch(`${VMS}13/`, { status: "planned" });
    await guide.follow("4. Adopt");

    await expectAsShown(guide);
    expect(await project.vcenter.vms()).toEqual(before);
    expect(project.read("main.ts")).not.toMatch(/replace-with-your-key|freebsd14_template/);
  });
});

describeWithProviders("the README's picture", () => {
  test("shows what plan prints (after a change on purpose: npm run picture)", async () => {
    expect(readFileSync(join(ROOT, "docs", "plan.svg"), "utf8")).toBe(terminalSvg(await examplePlan()));
  });
});
