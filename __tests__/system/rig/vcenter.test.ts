import { Workspace } from "../../../rig/tofu";
import { startVcenter, type Vcenter } from "../../../rig/vcenter";
import { describeWithProviders } from "../../support/providers";

const LOOKUPS = `
  terraform {
    required_providers {
      vsphere = { source = "vmware/vsphere" }
    }
  }
  data "vsphere_datacenter" "dc" { name = "dc-01" }
  ${lookup("compute_cluster", "cluster", "testcluster13")}
  ${lookup("resource_pool", "pool", "testcluster13/Resources/production/databases")}
  ${lookup("host", "host", "esx-01.example.org")}
  ${lookup("datastore", "slow", "my-datastore")}
  ${lookup("datastore", "fast", "fast-datastore")}
  ${lookup("datastore_cluster", "pod", "my-datastore-cluster")}
  ${lookup("distributed_virtual_switch", "other", "other-switch")}
  ${lookup("network", "shared", "shared", "distributed_virtual_switch_uuid = data.vsphere_distributed_virtual_switch.other.id")}
  ${lookup("network", "standard", "VM Network")}
  ${lookup("virtual_machine", "template", "snapshot_template")}
  data "vsphere_storage_policy" "policy" { name = "vSAN Default Storage Policy" }`;

function lookup(type, id, name, more = "") {
  return `data "vsphere_${type}" "${id}" {\n name = "${name}"\n datacenter_id = data.vsphere_datacenter.dc.id\n ${more}\n}`;
}

function vm(name, body, clone = "") {
  return `
    resource "vsphere_virtual_machine" "${name}" {
      name = "${name}"
      guest_id = data.vsphere_virtual_machine.template.guest_id
      wait_for_guest_net_timeout = 0
      network_interface { network_id = data.vsphere_network.shared.id }
      network_interface { network_id = data.vsphere_network.standard.id }
      clone {
        template_uuid = data.vsphere_virtual_machine.template.id
        ${clone}
      }
      ${body}
    }`;
}

const disk = (unit, more = "") =>
  `disk {\n label = "Hard disk ${unit + 1}"\n size = 10\n unit_number = ${unit}\n ${more}\n}`;

const stack = (datastore) => `${LOOKUPS}
  resource "vsphere_tag_category" "category" {
    name = "netbox"
    cardinality = "MULTIPLE"
    associable_types = ["VirtualMachine"]
  }
  resource "vsphere_tag" "tag" {
    name = "web"
    category_id = vsphere_tag_category.category.id
  }
  resource "vsphere_custom_attribute" "owner" {
    name = "owner"
    managed_object_type = "VirtualMachine"
  }
  resource "vsphere_folder" "folder" {
    path = "web"
    type = "vm"
    datacenter_id = data.vsphere_datacenter.dc.id
  }
  resource "vsphere_compute_cluster_vm_anti_affinity_rule" "apart" {
    name = "apart"
    compute_cluster_id = data.vsphere_compute_cluster.cluster.id
    virtual_machine_ids = [vsphere_virtual_machine.pooled.id, vsphere_virtual_machine.podded.id]
  }
  ${vm(
    "pooled",
    `resource_pool_id = data.vsphere_resource_pool.pool.id
     datastore_id = data.vsphere_datastore.${datastore}.id
     folder = vsphere_folder.folder.path
     tags = [vsphere_tag.tag.id]
     custom_attributes = { (vsphere_custom_attribute.owner.id) = "ops" }
     memory_reservation = 512
     ${disk(0)}
     ${disk(1, "datastore_id = data.vsphere_datastore.fast.id\n storage_policy_id = data.vsphere_storage_policy.policy.id")}`,
  )}
  ${vm(
    "podded",
    `resource_pool_id = data.vsphere_compute_cluster.cluster.resource_pool_id
     datastore_cluster_id = data.vsphere_datastore_cluster.pod.id
     ${disk(0)}
     ${disk(1)}`,
  )}
  ${vm(
    "alone",
    `resource_pool_id = data.vsphere_host.host.resource_pool_id
     datastore_id = data.vsphere_datastore.${datastore}.id
     ${disk(0)}`,
    "linked_clone = true",
  )}`;

describeWithProviders("the simulated vCenter", () => {
  let vcenter: Vcenter;
  let workspace: Workspace;

  beforeAll(async () => {
    vcenter = await startVcenter();
    workspace = await Workspace.create({ env: vcenter.env });
  });
  afterAll(() => Promise.all([vcenter?.stop(), workspace?.dispose()]));

  test("reads back every placement that the provider applies, and leaves no difference", async () => {
    await workspace.write("main.tf", stack("slow"));
    await workspace.apply();

    expect(await vcenter.vms()).toMatchObject([
      { name: "alone", host: "esx-01.example.org", history: { linkedClone: true } },
      { name: "podded", disks: [{ datastore: "pod-datastore-1" }, { datastore: "pod-datastore-1" }] },
      {
        name: "pooled",
        cluster: "testcluster13",
        pool: "production/databases",
        folder: "web",
        memoryReservationMib: 512,
        tags: [{ category: "netbox", name: "web" }],
        customAttributes: { owner: "ops" },
        nics: [{ network: "shared", switch: "other-switch" }, { network: "VM Network" }],
        disks: [
          { label: "Hard disk 1", datastore: "my-datastore", storagePolicyId: "" },
          { label: "Hard disk 2", datastore: "fast-datastore", storagePolicyId: expect.stringMatching(/\w/) },
        ],
      },
    ]);
    expect(await vcenter.rules()).toMatchObject([{ cluster: "testcluster13", vms: ["podded", "pooled"] }]);
    expect(await workspace.plan()).toMatchObject({ code: 0, changes: {} });
  });

  test("moves a VM to another datastore", async () => {
    await workspace.write("main.tf", stack("fast"));
    await workspace.apply();

    expect(await vcenter.vm("alone")).toMatchObject({ datastore: "fast-datastore", history: { shutdowns: 0 } });
    expect(await workspace.plan()).toMatchObject({ code: 0, changes: {} });
  });

  test("holds a call, at which an apply can be killed", async () => {
    const held = await vcenter.hold("CloneVM_Task");
    const apply = await workspace.startApply("-replace=vsphere_virtual_machine.alone");
    await held.reached();

    expect(await apply.kill()).toMatchObject({ code: null });
    expect((await vcenter.vms()).map(({ name }) => name)).toEqual(["podded", "pooled"]);
    await held.release();
  });

  test("makes VMs and templates outside OpenTofu", async () => {
    const made = await vcenter.createVm({
      name: "old",
      folder: "legacy",
      cdrom: true,
      disks: [{ sizeGib: 20 }, { sizeGib: 5, unit: 8, label: "Festplatte 2" }],
      nics: [{ network: "backend", mac: "00:50:56:8a:00:01" }, { network: "VM Network" }],
    });
    expect(made).toMatchObject({
      power: "poweredOn",
      folder: "legacy",
      cdroms: [{}],
      disks: [{ label: "Hard disk 1" }, { label: "Festplatte 2", unit: 8, sizeGib: 5 }],
      nics: [{ mac: "00:50:56:8a:00:01", staticMac: false }, { network: "VM Network" }],
    });
    expect(await vcenter.hasFile(made.disks[1].file)).toBe(true);

    await vcenter.attachTag("old", { category: "backup", name: "daily" });
    await vcenter.powerOff("old");
    expect(await vcenter.vm("old")).toMatchObject({ power: "poweredOff", tags: [{ name: "daily" }] });

    const { uuid } = await vcenter.vm("freebsd14_template");
    const rebuilt = await vcenter.rebuildTemplate("freebsd14_template", { firmware: "efi" });
    expect(rebuilt).toMatchObject({ template: true, firmware: "efi", datacenter: "dc-01" });
    expect(rebuilt.uuid).not.toBe(uuid);
  });
});
