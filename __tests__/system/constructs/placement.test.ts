import { context, disks, nic, vm, type Props } from "../../support/fleet";
import { Lab, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

describeWithProviders("placement", () => {
  const lab = Lab.per("suite");
  const POLICY = "vSAN Default Storage Policy";
  const manyNics = Object.fromEntries(
    [...Array(10).keys()].map((n) => [1100 - n, nic(`vmx${n + 1}`, n === 9 ? "backend" : undefined)]),
  );
  const records = [
    vm(1, context({ vmware_folder: "shop/web/front", vmware_resource_pool: "production/databases" })),
    vm(2, context({ vmware_folder: "legacy/new", vmware_standalone_host: "esx-01.example.org" })),
    vm(3, { cluster_name: "testcluster21", ...context({ vmware_datacenter: "dc-02", vmware_folder: "shop" }) }),
    vm(4, {
      ...disks({ 40: 10, 41: 20 }),
      ...context({ disks: { disk41: { vmware_datastore: "fast-datastore", vmware_storage_policy: POLICY } } }),
    }),
    vm(5, {
      vcpus: 4,
      ...context({
        vmware_cores_per_socket: 2,
        vmware_cpu_hot_add: true,
        vmware_memory_hot_add: true,
        vmware_cpu_reservation: 500,
        vmware_memory_reservation: 1024,
      }),
    }),
    vm(6, {
      interfaces: {
        60: nic("vmx0", "shared"),
        61: nic("vmx1", "shared", { vmware_switch_name: "other-switch" }),
        62: nic("vmx2", "VM Network", { vmware_switch_name: "vSwitch0" }),
        63: nic("vmx3", "VM Network", { vmware_switch_name: null }),
      },
    }),
    vm(7, context({ vmware_anti_affinity: "dns" })),
    vm(8, context({ vmware_anti_affinity: "dns" })),
    vm(9),
    vm(10),
    vm(11, { interfaces: manyNics }),
    vm(12, { config_context: { vmware_datastore_cluster: "my-datastore-cluster" } }),
    vm(13, disks(Object.fromEntries([...Array(17).keys()].map((n) => [1300 + n, 10])))),
  ];
  const props: Props = {
    templates: { freebsd14: "freebsd14_template", linked: "snapshot_template", efi: "efi_template" },
    perVm: ({ id }) => ({ 9: { template: "linked", linkedClone: true }, 10: { template: "efi" } })[id],
    existing: { folders: ["legacy"] },
  };

  beforeAll(async () => {
    await lab.vcenter.createVm({ name: "foreign", folder: "legacy" });
    await lab.apply(records, props);
  });

  test.each<[string, number, object]>([
    ["new folders and a nested pool", 1, { folder: "shop/web/front", pool: "production/databases" }],
    ["a standalone host, and a folder in one that exists", 2, { host: "esx-01.example.org", folder: "legacy/new" }],
    ["another datacenter", 3, { datacenter: "dc-02", cluster: "testcluster21", folder: "shop" }],
    [
      "a datastore and a policy for one disk",
      4,
      {
        disks: [
          { datastore: "my-datastore" },
          { datastore: "fast-datastore", storagePolicyId: expect.stringMatching(/.{36}/) },
        ],
      },
    ],
    [
      "cores, hot-add and reservations",
      5,
      { coresPerSocket: 2, cpuHotAdd: true, memoryHotAdd: true, cpuReservationMhz: 500, memoryReservationMib: 1024 },
    ],
    [
      "one port group name on two switches, and a standard port group",
      6,
      {
        nics: [
          { network: "shared", switch: "my-vmware-switch" },
          { network: "shared", switch: "other-switch" },
          { network: "VM Network" },
          { network: "VM Network" },
        ],
      },
    ],
    ["a linked clone", 9, { history: { linkedClone: true } }],
    ["the template's hardware", 10, { firmware: "efi", secureBoot: true, scsiTypes: ["lsilogic-sas"] }],
    [
      "ten NICs in natural order",
      11,
      { nics: [...Array(9).fill({ network: "my-vmware-network" }), { network: "backend" }] },
    ],
    ["a datastore cluster", 12, { datastore: expect.stringMatching(/^pod-datastore/) }],
    [
      "a second SCSI controller",
      13,
      { scsiTypes: ["pvscsi", "pvscsi"], disks: [...Array(17).keys()].map((unit) => ({ unit })) },
    ],
  ])("%s", async (_, id, expected) => {
    expect(await lab.vcenter.vm(`vm${id}`)).toMatchObject(expected);
  });

  test("anti-affinity", async () => {
    expect(await lab.vcenter.rules()).toEqual([
      { cluster: "testcluster12", name: "netbox-dns", vms: ["vm7", "vm8"], enabled: true, mandatory: false },
    ]);
  });

  test("the next plan is empty", () => lab.expectSettled());

  test("a folder and a rule go when their VMs leave them", async () => {
    const left = records.map(
      (record) => ({ 1: vm(1), 8: { ...record, status: "decommissioning" } })[record.id as number] ?? record,
    );
    await lab.apply(left, props);
    expect(await lab.vcenter.vm("vm1")).toMatchObject({ folder: "", history: { shutdowns: 0 } });
    expect(await lab.vcenter.rules()).toEqual([]);
    expect((await lab.workspace.state()).resources.filter(({ type }) => type === "vsphere_folder")).toHaveLength(2);
  });
});

describeWithProviders("what others put on a VM", () => {
  const lab = Lab.per("test");
  const tagged = vm(1, { tags: ["web", "prod"], custom_fields: { server_os: "freebsd14", owner: "Shop team" } });

  test("a backup tool's tag stays unless tags are opted into", async () => {
    await lab.apply([tagged]);
    await lab.vcenter.attachTag("vm1", { category: "Backup", name: "nightly" });
    await lab.apply([{ ...tagged, disk: 20 }]);
    expect((await lab.vcenter.vm("vm1")).tags).toEqual([{ category: "Backup", name: "nightly" }]);
  });

  test("tags and attributes follow NetBox once opted into", async () => {
    const props: Props = {
      vsphereTags: { category: "NetBox" },
      customAttributes: { Owner: "owner", Id: ({ id }) => `#${id}` },
    };
    await lab.apply([tagged], props);
    await lab.expectSettled();
    const { tags, customAttributes } = await lab.vcenter.vm("vm1");
    expect(tags.map(({ category, name }) => `${category}:${name}`).sort()).toEqual(["NetBox:prod", "NetBox:web"]);
    expect(customAttributes).toEqual({ Owner: "Shop team", Id: "#1" });

    const retagged = [{ ...tagged, tags: ["web"] }];
    await lab.apply(retagged, props);
    const plan = await lab.plan(retagged, { ...props, existing: { tags: true, customAttributes: true } });
    expect(Object.values(plan.changes)).toEqual(Array(4).fill("forget"));
    expect((await lab.vcenter.vm("vm1")).tags).toEqual([{ category: "NetBox", name: "web" }]);
  });

  test("a rescue ISO comes and goes without touching a disk", async () => {
    const record = vm(1, disks({ 10: 10, 11: 20 }));
    await lab.apply([record]);
    const before = await lab.vcenter.vm("vm1");
    await lab.apply([record], { rescue: { 1: { datastore: "my-datastore", path: "iso/rescue.iso" } } });
    expect(await lab.vcenter.vm("vm1")).toMatchObject({
      disks: before.disks,
      cdroms: [{ iso: "[my-datastore] iso/rescue.iso" }],
    });
    expect(vmChanges(await lab.plan([record]))).toEqual({ "vm-1": "update" });
    await lab.applyAgain();
    expect(await lab.vcenter.vm("vm1")).toMatchObject({ uuid: before.uuid, disks: before.disks, cdroms: [] });
  });
});
