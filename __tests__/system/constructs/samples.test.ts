import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Testing } from "cdktf";
import { ShopStack } from "../../../examples/own-stack";
import { loadInventory } from "../../../lib";
import type { VcenterVm } from "../../../rig/vcenter-types";
import { jsonOf, vm } from "../../support/fleet";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";
import { SSH_KEY } from "../../support/ssh-key";

const sample = (name: string) => ({ inventory: loadInventory(join(__dirname, "../../fixtures", name)) });

const metadataOf = ({ extraConfig }: VcenterVm) => JSON.parse(atob(extraConfig["guestinfo.metadata"]!));
const userDataOf = ({ extraConfig }: VcenterVm) =>
  gunzipSync(Buffer.from(extraConfig["guestinfo.userdata"]!, "base64")).toString();

describeWithProviders("from an inventory to running VMs", () => {
  const lab = Lab.per("test");

  test("the keyed sample", async () => {
    const output = await lab.apply([], sample("keyed-inventory.json"));
    await lab.workspace.validate();
    await lab.expectSettled();

    const [mail, ns, ...others] = await lab.vcenter.vms();
    expect(others).toEqual([]);
    expect(ns).toMatchObject({ name: "XXX-ns1.example.org", cpus: 1, memoryMib: 1024, guestId: "freebsd13_64Guest" });
    expect(mail).toMatchObject({
      name: "310-mail1.example.org",
      power: "poweredOn",
      cluster: "testcluster12",
      guestId: "freebsd14_64Guest",
      cpus: 2,
      memoryMib: 4096,
      disks: [{ label: "Hard disk 1", sizeGib: 40, datastore: "my-datastore", thin: true }],
      nics: [
        { network: "my-vmware-network", switch: "my-vmware-switch", mac: "00:50:56:00:14:00", staticMac: true },
        { network: "backend", switch: "my-vmware-switch", mac: "00:50:56:00:14:01", staticMac: true },
      ],
      extraConfig: { "guestinfo.metadata.encoding": "base64", "guestinfo.userdata.encoding": "gzip+base64" },
    });
    expect(metadataOf(mail!)).toMatchObject({ "instance-id": "netbox-vm-2041" });
    for (const text of [SSH_KEY, "mail1.example.org", "00:50:56:00:14:01", "198.51.100.41", "203.0.113.0/24"]) {
      expect(userDataOf(mail!)).toContain(text);
    }
    expect(output).not.toContain(mail!.extraConfig["guestinfo.userdata"]!.slice(0, 40));
    expect(await lab.workspace.read("terraform.tfstate")).not.toContain(lab.vcenter.env.VSPHERE_PASSWORD);

    const { all } = JSON.parse(await lab.workspace.read("ansible-inventory.json"));
    expect(all.hosts["mail1.example.org"]).toEqual({
      ansible_host: "192.0.2.41",
      netbox_id: 2041,
      vm_uuid: mail!.uuid,
    });
    expect(all.children.tag_mail).toEqual({ hosts: { "mail1.example.org": null } });
  });

  test("the saved responses of NetBox 4.7.3", async () => {
    await lab.apply([], sample("netbox-4.7.3"));
    await lab.workspace.validate();
    await lab.expectSettled();

    expect(await lab.names()).toEqual(["100200-web1.example.org", "100300-db1.example.org", "XXX-legacy1.example.org"]);
    const db = await lab.vcenter.vm("100300-db1.example.org");
    expect(db).toMatchObject({
      cpus: 4,
      memoryMib: 8192,
      annotation: expect.stringMatching(/^Managed from NetBox: http.*\/virtualization\/virtual-machines\/2\/$/),
      disks: [
        { label: "Hard disk 1", unit: 0, sizeGib: 20 },
        { label: "Hard disk 2", unit: 1, sizeGib: 100 },
      ],
      nics: [
        { network: "my-vmware-network", mac: "00:50:56:00:10:0c" },
        { network: "backend", mac: "00:50:56:00:00:02" },
      ],
    });
    expect(metadataOf(db)).toMatchObject({ "instance-id": "netbox-vm-2" });
    expect(userDataOf(db)).toContain("192.0.2.12");
  });

  test("inline user data is what cloudinit_config gives", async () => {
    await lab.apply([vm(1)]);
    const byProvider = userDataOf(await lab.vcenter.vm("vm1"));
    await lab.plan([vm(1)], { userData: "inline" });
    await lab.applyAgain("-replace=vsphere_virtual_machine.vm-1");
    expect(userDataOf(await lab.vcenter.vm("vm1"))).toBe(byProvider);
  });

  test("two fleets and two lone VMs in someone else's stack", async () => {
    await lab.workspace.writeStack(jsonOf(new ShopStack(Testing.app(), "shop")));
    await lab.applyAgain();
    await lab.expectSettled();

    const vms = await lab.vcenter.vms();
    expect(vms.map(({ name }) => name)).toEqual(["310-web1.example.org", "320-db1.example.org", "runner1", "runner2"]);
    expect(await lab.workspace.outputs()).toMatchObject({ web1_uuid: vms[0]!.uuid });
    expect(JSON.stringify(metadataOf(vms[2]!))).toContain(vms[2]!.nics[0]!.mac);
    expect(vms[2]!.nics[0]!.mac).not.toBe(vms[3]!.nics[0]!.mac);
  });
});
