import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App, Testing } from "cdktf";
import { FleetStack, loadInventory } from "../../lib";
import { pullCommand } from "../../lib/cli/pull";
import { reportCommand } from "../../lib/cli/report";
import { pullSnapshot } from "../../lib/netbox";
import { KNOWN_FILTERS } from "../../lib/netbox/filters";
import { reportToNetbox } from "../../lib/netbox/report";
import { startNetbox, type Netbox } from "../../rig/netbox";
import { Workspace } from "../../rig/tofu";
import { startVcenter, type Vcenter } from "../../rig/vcenter";
import { fillNetbox, prepareNetbox } from "../support/netbox-sample-site";
import { describeWithProviders } from "../support/providers";
import { runCommand } from "../support/run-command";
import { shownState } from "../support/shown-state";

const VMS = "virtualization/virtual-machines/";
const ids = (rows) => rows.map(({ id }) => id);

let netbox: Netbox;
let tokens: { pull: string; report: string };
let folder: string;

beforeAll(async () => {
  process.env.no_proxy = "127.0.0.1";
  folder = await mkdtemp(join(tmpdir(), "netbox-test-"));
  netbox = await startNetbox();
  tokens = await prepareNetbox(netbox);
  await fillNetbox(netbox);
});

afterAll(async () => {
  await netbox?.stop();
  await rm(folder, { recursive: true, force: true });
});

const pull = (options = {}) => pullSnapshot({ url: netbox.url, token: tokens.pull, ...options });
const pullTo = (file: string, ...flags: string[]) =>
  runCommand(pullCommand(), "--url", netbox.url, "--token", tokens.pull, "-o", file, "--page-size", "2", ...flags);

describe("pull, with the manual's read-only token", () => {
  test("gives an inventory whose gateways and networks come from NetBox's own objects", async () => {
    const file = join(folder, "first.json");
    const { stdout } = await pullTo(file, "--filter", "cluster=testcluster12", "--context-key", "vsphere");
    expect(stdout).toContain("4 VMs in NetBox 4.7.3 (cluster=testcluster12): 4 added, 0 changed, 0 removed.");
    expect(await readFile(file, "utf8")).not.toContain("hunter2");

    const { vms, skipped } = loadInventory(file);
    const nic = (network, gateway4) => [{ network, switch: "my-vmware-switch", gateway4 }];
    expect(vms).toMatchObject([
      { os: "freebsd14", disks: [{ sizeGiB: 10 }], interfaces: nic("my-vmware-network", "192.0.2.1") },
      {
        os: "freebsd13",
        disks: [{ sizeGiB: 20 }, { sizeGiB: 40, datastore: "fast-datastore" }],
        interfaces: nic("backend", "198.51.100.1"),
      },
      { placement: { datastore: "my-datastore" }, interfaces: nic("my-vmware-network", "192.0.2.254") },
    ]);
    expect(ids(skipped)).toEqual([4]);
  });

  test("gives the same rows in small pages, in large ones, and by naming the VMs", async () => {
    const whole = await pull();
    expect([whole.virtual_machines, whole.ip_addresses, whole.prefixes].map(ids)).toEqual([
      [1, 2, 3, 4, 5],
      [1, 2, 3, 4, 5, 6],
      [1, 2, 3, 4],
    ]);
    expect(await pull({ pageSize: 2 })).toEqual(whole);
    expect({ ...(await pull({ filters: { id__gte: 1 } })), selection: undefined }).toEqual(whole);
  });

  test("takes a token of the older format", async () => {
    expect(tokens.pull).toMatch(/^nbt_/);
    expect(ids((await pull({ token: netbox.token, filters: { cf_server_os: "freebsd13" } })).virtual_machines)).toEqual(
      [2],
    );
  });

  test("NetBox heeds every filter that pull accepts", async () => {
    const values = {
      cluster: "testcluster12",
      cluster_group: "production",
      cluster_type: "vsphere",
      device: "host1",
      name: "web1.example.org",
      platform: "freebsd14",
      region: "north",
      role: "web",
      site: "site-a",
      site_group: "owned",
      status: "staged",
      tag: "managed",
      tenant: "web-team",
      tenant_group: "teams",
    };
    const ignored: string[] = [];
    for (const filter of KNOWN_FILTERS) {
      const value = values[filter.split("__")[0]] ?? (filter.startsWith("id") ? 2 : 1);
      const { count } = await netbox.api.get<any>(`${VMS}?${filter}=${value}&fields=id`);
      if (count === 0 || count === 5) ignored.push(filter);
    }
    expect(ignored).toEqual([]);
  });

  test("names a filter's value that does not exist", async () => {
    await expect(pull({ filters: { site: "Site A" } })).rejects.toThrow(/site: .*Site A.*Correct the filter/);
  });

  describe("with other tokens", () => {
    const tokenFor = async (username: string, permissions: object[]) => {
      const user = await netbox.api.post("users/users/", { username, password: "Not-a-secret-123" });
      const named = permissions.map((each, index) => ({ name: username + index, actions: ["view"], ...each }));
      for (const each of named) await netbox.api.post("users/permissions/", { ...each, users: [user.id] });
      const { key, token } = await netbox.api.post("users/tokens/", { user: user.id });
      return `nbt_${key}.${token}`;
    };

    test("names a wrong token, a missing permission and an expiry", async () => {
      await expect(pull({ token: `${tokens.pull}x` })).rejects.toThrow("NetBox refused the token (Invalid v2 token)");
      await expect(pull({ token: "" })).rejects.toThrow("NetBox wants a token");
      const token = await tokenFor("nobody", []);
      await expect(pull({ token })).rejects.toThrow('view "Virtualization > Virtual Machine"');
      await netbox.sql(`UPDATE users_token SET expires = now() WHERE key = '${token.slice(4).split(".")[0]}'`);
      await expect(pull({ token })).rejects.toThrow("token has expired");
    });

    test("notices a disk that a constraint hides", async () => {
      const token = await tokenFor("constrained", [
        { object_types: ["virtualization.virtualmachine", "virtualization.vminterface", "ipam.ipaddress"] },
        { object_types: ["virtualization.virtualdisk"], constraints: { name: "system" } },
      ]);
      await expect(pull({ token })).rejects.toThrow("db1.example.org (VM 2): 1 of 2 disks");
    });
  });
});

describe("report, on VMs of its own", () => {
  let made = 0;
  async function stagedVm() {
    const vm = await netbox.api.post(VMS, { name: `new${++made}`, cluster: 2, status: "staged" });
    const nic = await netbox.api.post("virtualization/interfaces/", { virtual_machine: vm.id, name: "vmx0" });
    const repull = () => pull({ filters: { id: vm.id } });
    const state = shownState([{ id: vm.id, nics: [[nic.id, `00:50:56:3f:00:0${made}`]] }]);
    const options = { url: netbox.url, token: tokens.report, macs: true, uuidField: "vm_uuid", write: true };
    return { id: vm.id, repull, options: { ...options, state, snapshot: await repull() } };
  }

  test("writes once, and leaves the next pull nothing to find", async () => {
    const { repull, options } = await stagedVm();
    const { vms, snapshot } = await reportToNetbox(options);
    expect(vms).toMatchObject([
      { outcome: "written", edits: [{ field: "mac" }, { field: "uuid" }, { field: "status" }] },
    ]);
    expect(snapshot.virtual_machines).toMatchObject([{ status: { value: "active" } }]);
    expect(snapshot.interfaces).toMatchObject([{ mac_address: "00:50:56:3F:00:01" }]);
    expect(JSON.stringify(await repull())).toBe(JSON.stringify(snapshot));
    expect(await reportToNetbox(options)).toEqual({ vms: [], snapshot });
  });

  test("leaves alone a VM that was edited since the pull", async () => {
    const { id, repull, options } = await stagedVm();
    await netbox.api.patch(`${VMS}${id}/`, { status: "decommissioning" });
    const edited = await repull();
    const { vms } = await reportToNetbox(options);
    expect(vms).toMatchObject([{ outcome: "skipped", notes: [expect.stringContaining("since the pull (status)")] }]);
    expect(await repull()).toEqual(edited);
  });

  test("cannot write with the read-only token", async () => {
    const { options } = await stagedVm();
    await expect(reportToNetbox({ ...options, macs: false, token: tokens.pull })).rejects.toThrow("Write enabled");
  });
});

describeWithProviders("from NetBox to vCenter and back", () => {
  let vcenter: Vcenter;
  let workspace: Workspace;
  const file = () => join(folder, "inventory.json");

  beforeAll(async () => {
    vcenter = await startVcenter();
    workspace = await Workspace.create({ env: vcenter.env });
  });

  afterAll(async () => {
    await workspace?.dispose();
    await vcenter?.stop();
  });

  async function pullAndPlan(...flags: string[]) {
    const pulled = await pullTo(file(), ...flags);
    const stack = new FleetStack(new App({ outdir: join(folder, "out") }), "fleet", {
      inventory: loadInventory(file()),
      datacenter: "dc-01",
      templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
      guest: { users: [{ name: "admin", sshKeys: [`ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${"A".repeat(43)}`] }] },
    });
    await workspace.writeStack(Testing.synth(stack));
    const plan = await workspace.plan();
    const ofVms = Object.entries(plan.changes).filter(([address]) => address.startsWith("vsphere_virtual_machine."));
    return { ...plan, pulled, vmChanges: Object.fromEntries(ofVms.map(([at, action]) => [at.split(".")[1], action])) };
  }

  test("the first apply builds the staged and active VMs", async () => {
    const plan = await pullAndPlan(
      "--filter",
      "cluster=testcluster12",
      "--filter",
      "status=staged",
      "--filter",
      "status=active",
    );
    expect(plan.vmChanges).toEqual({ "vm-1": "create", "vm-2": "create", "vm-3": "create" });
    await workspace.apply(plan.file);
    expect(await vcenter.vm("db1.example.org")).toMatchObject({
      disks: [{ sizeGib: 20 }, { sizeGib: 40, datastore: "fast-datastore" }],
      nics: [{ network: "backend" }],
    });
  });

  test("after a report the next pull and plan are empty, and a tainted VM is still staged", async () => {
    const report = async () => {
      const state = join(folder, "state.json");
      await writeFile(state, (await workspace.tofu(["show", "-json"])).stdout);
      const flags = ["--snapshot", file(), "--macs", "--uuid-field", "vm_uuid", "--write"];
      return runCommand(reportCommand(), state, "--url", netbox.url, "--token", tokens.report, ...flags);
    };
    await workspace.tofu(["taint", "vsphere_virtual_machine.vm-1"]);
    expect((await report()).stdout).toMatch(/\(VM 1\)\n {2}It is tainted[^]*2 updated, 1 left alone/);
    expect(await netbox.api.get(`${VMS}1/`)).toMatchObject({ status: { value: "staged" } });
    await workspace.tofu(["untaint", "vsphere_virtual_machine.vm-1"]);
    expect((await report()).stdout).toContain("VMs: 1 updated.");

    const { uuid, nics } = await vcenter.vm("web1.example.org");
    expect(await netbox.api.get(`${VMS}1/`)).toMatchObject({
      status: { value: "active" },
      custom_fields: { vm_uuid: uuid },
    });
    expect(await netbox.api.get("virtualization/interfaces/1/")).toMatchObject({
      mac_address: nics[0].mac.toUpperCase(),
    });
    const { pulled, code, changes } = await pullAndPlan();
    expect(pulled.stdout).toMatch(/^3 VMs .*: 0 added, 0 changed, 0 removed\.\n$/);
    expect({ code, changes }).toEqual({ code: 0, changes: {} });
  });

  test("a VM that leaves the filters stops the plan, and the pull says so", async () => {
    await netbox.api.patch(`${VMS}3/`, { status: "offline" });
    const { pulled, code, text } = await pullAndPlan();
    expect(pulled.stderr).toContain("No longer in the snapshot: old1.example.org (VM 3)");
    expect([code, text]).toEqual([1, expect.stringContaining("missing_from_input")]);
  });

  test("resizing one VM and decommissioning another does exactly that", async () => {
    const [web, db] = [await vcenter.vm("web1.example.org"), await vcenter.vm("db1.example.org")];
    await netbox.api.patch(`${VMS}1/`, { vcpus: 2, memory: 4096 });
    await netbox.api.patch(`${VMS}3/`, { status: "decommissioning" });
    const plan = await pullAndPlan();
    expect(plan.pulled.stdout).toContain("~ web1.example.org (VM 1): vcpus, memory");
    expect(plan.vmChanges).toEqual({ "vm-1": "update", "vm-3": "delete" });
    await workspace.apply(plan.file);

    const left = (await vcenter.vms()).filter(({ template }) => !template).map(({ name }) => name);
    expect(left.sort()).toEqual(["db1.example.org", "web1.example.org"]);
    expect(await vcenter.vm("web1.example.org")).toMatchObject({
      uuid: web.uuid,
      disks: web.disks,
      cpus: 2,
      memoryMib: 4096,
    });
    expect(await vcenter.vm("db1.example.org")).toEqual(db);
    expect((await workspace.plan()).code).toBe(0);
  });
});
