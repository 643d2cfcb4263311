import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FINGERPRINT_KEY } from "../../../lib/stack-names";
import { discoverVcenter } from "../../../lib/vcenter/discover";
import type { Discovery } from "../../../lib/vcenter/discovery";
import { readLiveVms } from "../../../lib/vcenter/live-vms";
import { readDiscovery } from "../../../lib/vcenter/read-discovery";
import { discoveryText } from "../../../lib/vcenter/refresh";
import { startVcenter, type Vcenter } from "../../../rig/vcenter";
import type { VcenterVm } from "../../../rig/vcenter-types";
import { cli } from "../../support/run-program";
import { scratchFolders } from "../../support/scratch-folder";

const GIB = 2 ** 30;
const VSAN_POLICY = "aa6d5a82-1c88-45da-85d3-3d74b91a5bad";
const folderWith = scratchFolders();
const base64 = (text: string) => Buffer.from(text).toString("base64");

let vcenter: Vcenter;
let sql: VcenterVm;
let web: VcenterVm;
let found: Discovery;
let calls: Record<string, number>;
const vm = (name: string) => found.vms.find((one) => one.name === name)!;

beforeAll(async () => {
  vcenter = await startVcenter();
  sql = await vcenter.createVm({
    name: "sql01",
    folder: "Windows",
    guestId: "windows2019srv_64Guest",
    cpus: 8,
    coresPerSocket: 4,
    memoryMib: 3000,
    hotAdd: true,
    scsiType: "lsilogic-sas",
    moreControllers: [{ shared: true }],
    disks: [
      { sizeGib: 90 },
      { sizeGib: 20, unit: 7, thick: true },
      { sizeGib: 5, unit: 15, datastore: "fast-datastore" },
    ],
    nics: [
      { network: "backend", mac: "00:50:56:AA:00:02" },
      { network: "VM Network", mac: "00:50:56:aa:00:01", adapterType: "e1000e" },
    ],
    annotation: "the password is in-the-note",
  });
  await vcenter.addTpm("sql01");
  await vcenter.takeSnapshot("sql01");
  await vcenter.takeSnapshot("sql01");
  await vcenter.attachTag("sql01", { category: "backup", name: "nightly" });
  await vcenter.command("assign-policy", { moid: sql.moid, policy: VSAN_POLICY });
  web = await vcenter.createVm({
    name: "web01",
    datastore: "pod-datastore-1",
    extraConfig: {
      [FINGERPRINT_KEY]: "name=1 network=2 settings=3",
      "guestinfo.metadata": base64('{"instance-id":"netbox-vm-7","local-hostname":"web01"}'),
      "guestinfo.userdata": "in-the-user-data",
    },
  });
  await vcenter.createVm({ name: "edge01", cluster: "esx-01.example.org", poweredOff: true, cdrom: true });
  const odd = await vcenter.createVm({ name: "odd", folder: "x/y" });
  await vcenter.command("give-name", { moid: odd.moid, name: "a%2fb <&> 100%25" });
  await vcenter.createVm({ name: "ubuntu_template", template: true, vappIso: true });
  await vcenter.createVm({ name: "far01", datacenter: "dc-02", cluster: "testcluster21" });
  const member = await vcenter.createVm({ name: "member01", folder: "Apps" });
  const lost = await vcenter.createVm({ name: "lost01" });
  await vcenter.setDrs("testcluster13", false);
  await vcenter.command("mark-uplinks");
  await vcenter.command("set-vlan", { portGroup: "/dc-01/network/backend", vlan: 200 });
  await vcenter.command("add-attribute", { name: "Owner", for: "VirtualMachine" });
  await vcenter.command("add-attribute", { name: "Rack", for: "HostSystem" });
  await vcenter.command("create-library", { name: "images" });
  await vcenter.command("add-library-item", { library: "images", name: "debian12" });
  await vcenter.command("put-in-vapp", { moid: member.moid, name: "shop" });
  await vcenter.command("nest-datacenter", { datacenter: "dc-02", folder: "europe" });
  await vcenter.command("lose-config", { moid: lost.moid });
  await vcenter.calls();
  found = await discoverVcenter({ env: vcenter.env });
  calls = await vcenter.calls();
});

afterAll(() => vcenter.stop());

test("a VM's hardware is read as it is", () => {
  expect(vm("sql01")).toMatchObject({
    id: sql.moid,
    uuid: sql.uuid,
    instanceUuid: expect.stringMatching(/^[\da-f-]{36}$/),
    path: "/dc-01/vm/Windows/sql01",
    datacenter: "dc-01",
    folder: "Windows",
    cluster: "testcluster12",
    host: sql.host,
    pool: "",
    power: "on",
    built: false,
    datastore: "my-datastore",
    storagePolicy: "vSAN Default Storage Policy",
    firmware: "efi",
    cpus: 8,
    coresPerSocket: 4,
    memoryMiB: 3000,
    cpuHotAdd: true,
    tpm: true,
    snapshots: 2,
    controllers: [
      { address: "scsi:0", type: "lsilogic-sas", sharing: "noSharing" },
      { address: "scsi:1", type: "pvscsi", sharing: "physicalSharing" },
    ],
    disks: [
      { label: "Hard disk 1", address: "scsi:0:0", bytes: 90 * GIB, provisioning: "thin", datastore: "my-datastore" },
      { label: "Hard disk 2", address: "scsi:0:8", bytes: 20 * GIB, provisioning: "lazy" },
      { label: "Hard disk 3", address: "scsi:1:0", bytes: 5 * GIB, datastore: "fast-datastore" },
    ],
    nics: [
      {
        mac: "00:50:56:aa:00:02",
        staticMac: false,
        adapterType: "vmxnet3",
        portGroup: "backend",
        switch: "my-vmware-switch",
      },
      { mac: "00:50:56:aa:00:01", adapterType: "e1000e", portGroup: "VM Network", switch: undefined },
    ],
    tags: [{ category: "backup", name: "nightly" }],
  });
  expect(vm("web01")).toMatchObject({ built: true, builtFor: 7, tpm: false, datastoreCluster: "my-datastore-cluster" });
});

test("VMs are placed on a lone host, in a vApp, in a nested datacenter and under escaped names", () => {
  expect(vm("edge01")).toMatchObject({ cluster: undefined, host: "esx-01.example.org", power: "off" });
  expect(vm("edge01").cdroms).toHaveLength(1);
  expect(vm("member01")).toMatchObject({
    path: "/dc-01/vm/Apps/shop/member01",
    folder: "Apps",
    pool: "shop",
    inVApp: true,
  });
  expect(vm("far01")).toMatchObject({ path: "/europe/dc-02/vm/far01", datacenter: "dc-02", folder: "" });
  expect(vm("a/b <&> 100%")).toMatchObject({ path: "/dc-01/vm/x%2fy/a%2fb <&> 100%25", folder: "x%2fy" });
});

test("a VM without settings is listed apart, and so are templates", () => {
  expect(found.unreadableVms).toMatchObject([{ name: "lost01", state: "inaccessible", uuid: expect.any(String) }]);
  expect(found.vms).toHaveLength(6);
  expect(found.templates.find(({ name }) => name === "ubuntu_template")).toMatchObject({
    disks: [{ bytes: 10 * GIB }],
    vApp: { transports: ["iso"] },
  });
});

test("everything that a VM can be given is listed", () => {
  const [datacenter] = found.datacenters;
  const names = (list: readonly { name: string }[]) => list.map(({ name }) => name);
  expect(datacenter.folders).toEqual(["Apps", "Windows", "x%2fy"]);
  expect(datacenter.clusters).toMatchObject([
    { name: "esx-01.example.org", standalone: true, drs: false },
    { name: "testcluster12", standalone: false, drs: true },
    { name: "testcluster13", drs: false },
  ]);
  const { hosts, pools } = datacenter.clusters[2];
  expect(names(hosts)).toEqual(["testcluster13-1.example.org", "testcluster13-2.example.org"]);
  expect(pools.map(({ path }) => path)).toEqual(["", "production", "production/databases", "test"]);
  expect(names(datacenter.datastores)).toEqual([
    "fast-datastore",
    "my-datastore",
    "pod-datastore-1",
    "pod-datastore-2",
  ]);
  expect(datacenter.datastoreClusters).toMatchObject([{ name: "my-datastore-cluster", storageDrs: true }]);
  expect(names(datacenter.portGroups)).toEqual([
    "VM Network",
    "backend",
    "my-vmware-network",
    "shared",
    "shared",
    "storage",
  ]);
  expect(datacenter.portGroups.slice(0, 2)).toMatchObject([
    { vlan: 0 },
    { vlan: 200, id: vm("sql01").nics[0].portGroupId },
  ]);
  expect(found.libraryItems).toMatchObject([{ library: "images", name: "debian12", type: "ovf" }]);
  expect(found.tagCategories).toEqual([{ name: "backup", multiple: true, forVms: true, tags: ["nightly"] }]);
  expect(found.attributes).toEqual(["Owner"]);
  expect(found.storagePolicies).toContain("vSAN Default Storage Policy");
});

test("it only reads, and logs out", () => {
  const others = Object.keys(calls).filter((method) => !/^(Pbm|Continue)?(Retrieve|Query)/.test(method));
  expect(others.sort()).toEqual(["CreateContainerView", "Login", "Logout"]);
});

test("the file has no secret, and the same bytes however it was read", async () => {
  const text = discoveryText(found);
  expect(text).not.toMatch(/in-the-|guestinfo|simulated-(user|password)|settings=/);
  expect(discoveryText(await discoverVcenter({ env: vcenter.env, pageSize: 3, concurrency: 2 }))).toBe(text);
});

test("VMs are read live by UUID, in as many requests for two as for one", async () => {
  const read = async (...uuids: string[]) => {
    await vcenter.requests();
    return { vms: await readLiveVms(uuids, { env: vcenter.env }), requests: await vcenter.requests() };
  };
  const [one, two] = [await read(sql.uuid), await read(sql.uuid.toUpperCase(), web.uuid, "no-such-uuid")];
  expect(one.vms.get(sql.uuid)).toEqual({ ...vm("sql01"), tags: [], storagePolicy: undefined });
  expect([...two.vms.keys()].sort()).toEqual([sql.uuid.toUpperCase(), web.uuid].sort());
  expect([one.requests, two.requests]).toEqual([8, 8]);
});

test("the command writes the file, and then says what changed", async () => {
  const environment = jest.replaceProperty(process, "env", { ...process.env, ...vcenter.env });
  const file = join(folderWith(), "discovery.json");
  const first = await cli("discover", "-o", file);
  expect(first.stdout).toMatch(/^7 VMs and 11 templates in vCenter [\d.]+ at 127\.0\.0\.1:\d+\.\n$/);
  expect(first.stderr).toContain("Warning: vCenter cannot give the settings of lost01 (inaccessible).");
  expect(readDiscovery(file)).toEqual(found);
  const bytes = readFileSync(file);
  expect((await cli("discover", "-o", file)).stdout).toMatch(/: nothing changed\.\n$/);
  expect(readFileSync(file)).toEqual(bytes);

  await vcenter.command("power-off", { moid: web.moid });
  await vcenter.command("create", { name: "new01" });
  expect((await cli("discover", "-o", file)).stdout).toMatch(
    /^\+ VM new01\n~ VM web01: power\n.*1 added, 1 changed, 0 removed/,
  );
  await vcenter.command("destroy", { moid: web.moid });
  const { changes } = JSON.parse((await cli("discover", "-o", file, "--json")).stdout);
  expect(changes).toEqual([{ change: "removed", kind: "VM", name: "web01" }]);
  environment.restore();
});
