import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parseInventory, pullSnapshot } from "../../lib";
import { allocateCommand } from "../../lib/cli/allocate";
import { newCommand } from "../../lib/cli/new";
import { prepareCommand } from "../../lib/cli/prepare";
import { allocateAddresses } from "../../lib/netbox/order/allocate";
import { newVms } from "../../lib/netbox/order/new-vms";
import { startNetbox, type Netbox } from "../../rig/netbox";
import { run } from "../../rig/run";
import { listen } from "../support/netbox-stand-in";
import { describeWithProviders } from "../support/providers";
import { runCommand } from "../support/run-command";
import { TestProject } from "../support/test-project";

const VMS = "virtualization/virtual-machines/";
const UUID = "42105a9c-0000-4000-8000-000000000001";

let netbox: Netbox;
let token: string;
let cluster: number;
let subnets = 0;

const post = async (path: string, body: object) => (await netbox.api.post(path, body)).id;
const rows = async (path: string) => (await netbox.api.get<any>(path)).results as any[];
const vmNamed = async (name: string) => (await rows(`${VMS}?name=${name}`))[0];
const flags = () => ["--url", netbox.url, "--token", token];
const connection = () => ({ url: netbox.url, token, write: true });
const onInterface = (id: number) => ({ assigned_object_type: "virtualization.vminterface", assigned_object_id: id });

/** The last bytes of the addresses in a subnet, each with its status. */
async function hostsIn(network: string) {
  const found = await rows(`ipam/ip-addresses/?parent=${network}.0/24&limit=0`);
  return found.map(({ address, status }) => `${/(\d+)\//.exec(address)![1]} ${status.value}`);
}

/** A prefix of its own, with an active VM at its third host. */
async function site(name: string, { length = 24, prefix = {}, vm = {}, nic = {} }: any = {}) {
  const network = `10.0.${++subnets}`;
  const prefixId = await post("ipam/prefixes/", { prefix: `${network}.0/${length}`, ...prefix });
  const id = await post(VMS, { name, cluster, vcpus: 1, memory: 1024, disk: 10000, ...vm });
  const nicId = await post("virtualization/interfaces/", { virtual_machine: id, name: "vmx0", ...nic });
  await post("ipam/ip-addresses/", { address: `${network}.3/${length}`, vrf: prefix.vrf, ...onInterface(nicId) });
  return { network, prefixId };
}

/** Stands before NetBox, and drops the answer to the first request that `loses` picks, or the request itself. */
async function lossyProxy(loses: (method: string, path: string) => boolean, { passesOn }: { passesOn: boolean }) {
  let lost = false;
  const server = createServer(async (request, response) => {
    const isLost = !lost && loses(request.method!, request.url!) && (lost = true);
    const headers = { authorization: request.headers.authorization!, "content-type": "application/json" };
    const init = { method: request.method, headers, body: (await text(request)) || undefined };
    const answer = !isLost || passesOn ? await fetch(netbox.url + request.url, init) : undefined;
    if (isLost) response.destroy();
    else response.writeHead(answer!.status).end(await answer!.text());
  });
  return { ...connection(), url: `http://${await listen(server)}`, retries: 0 };
}

beforeAll(async () => {
  netbox = await startNetbox();
  const type = await post("virtualization/cluster-types/", { name: "vsphere", slug: "vsphere" });
  cluster = await post("virtualization/clusters/", { name: "testcluster12", type });
});

afterAll(() => netbox?.stop());

describe("prepare", () => {
  const prepare = (...args: string[]) =>
    runCommand(prepareCommand(), "--url", netbox.url, "--token", netbox.token, "--datastore", "my-datastore", ...args);

  test("shows its edits, skips what exists, and can be repeated", async () => {
    await post("extras/tags/", { name: "Router", slug: "gateway" });
    const shown = await prepare();
    expect(shown.stderr).toMatch(/\+ custom field server_os: to be made[^]*tag gateway: exists[^]*Add --write/);
    expect(await rows("extras/custom-fields/")).toEqual([]);

    const { stdout } = await prepare("--write");
    expect(stdout).toMatch(/^(netbox-vsphere-(pull|report|order) nbt_\w+\.\w+\n){3}$/);
    token = /order (.*)/.exec(stdout)![1];
    expect(await rows("extras/config-contexts/")).toMatchObject([
      { data: { vsphere: { vmware_datastore: "my-datastore" } } },
    ]);

    const env = { NETBOX_URL: netbox.url, NETBOX_TOKEN: netbox.token, NO_PROXY: "127.0.0.1" };
    expect(await run(join(__dirname, "../../examples/netbox/set-up.sh"), [], { env })).toBe("");
    expect(await rows("users/tokens/")).toHaveLength(4);
  });

  test("half of a token gets a hint", async () => {
    await expect(pullSnapshot({ url: netbox.url, token: token.split(".")[1] })).rejects.toThrow(
      "looks like half of one",
    );
  });
});

describe("new", () => {
  test("copies a VM's settings and none of its identity, and can be repeated", async () => {
    const [platform, role, tenant, tag, synced] = [
      await post("dcim/platforms/", { name: "freebsd14", slug: "freebsd14" }),
      await post("dcim/device-roles/", { name: "web", slug: "web" }),
      await post("tenancy/tenants/", { name: "shop", slug: "shop" }),
      await post("extras/tags/", { name: "backup", slug: "backup" }),
      await post("extras/tags/", { name: "NetBox-synced", slug: "netbox-synced" }),
    ];
    const vlan = await post("ipam/vlans/", { vid: 20, name: "backend" });
    await post("ipam/prefixes/", { prefix: "192.0.2.0/24", custom_fields: { gateway: "192.0.2.2" } });
    await post("ipam/prefixes/", { prefix: "2001:db8::/64" });
    const web1 = await post(VMS, {
      ...{ name: "web1.example.org", cluster, platform, role, tenant, tags: [tag, synced], vcpus: 2, memory: 4096 },
      serial: UUID,
      custom_fields: { vm_uuid: UUID, server_os: "freebsd14" },
      local_context_data: { vmware_folder: "web", guest: { hostname: "www", timezone: "UTC" } },
    });
    await post("virtualization/virtual-disks/", { virtual_machine: web1, name: "system", size: 20480 });
    await post("virtualization/virtual-disks/", { virtual_machine: web1, name: "data", size: 40960 });
    const vmx0 = await post("virtualization/interfaces/", {
      ...{ virtual_machine: web1, name: "vmx0", mtu: 9000, mode: "access", untagged_vlan: vlan },
      mac_address: "00:50:56:8a:00:01",
    });
    const address = (text: string, more = {}) =>
      post("ipam/ip-addresses/", { address: text, ...onInterface(vmx0), ...more });
    await netbox.api.patch(`${VMS}${web1}/`, {
      primary_ip4: await address("192.0.2.11/24", { dns_name: "web1.dmz.example.org" }),
      primary_ip6: await address("2001:db8::11/64"),
    });
    await address("198.51.100.80/24", { role: "vip" });

    const order = ["web3", "--like", "web1", "--cpus", "4", "--disk", "data=100", "--folder", "shop", ...flags()];
    const shown = await runCommand(newCommand(), ...order);
    expect(shown.stdout).toContain("+ address 192.0.2.3/24 on vmx0, primary, web3.dmz.example.org");
    expect(await rows(VMS)).toHaveLength(1);

    await runCommand(newCommand(), ...order, "--write");
    expect(await vmNamed("web3.example.org")).toMatchObject({
      ...{ status: { value: "staged" }, platform: { id: platform }, role: { id: role }, tenant: { id: tenant } },
      ...{ tags: [{ id: tag }], serial: "", custom_fields: { vm_uuid: null, server_os: "freebsd14" } },
      ...{ primary_ip4: { address: "192.0.2.3/24" }, primary_ip6: { address: "2001:db8::2/64" } },
    });
    expect((await vmNamed("web3.example.org")).local_context_data).toEqual({
      vmware_folder: "shop",
      guest: { timezone: "UTC" },
    });
    const [web3] = parseInventory(await pullSnapshot({ ...connection(), filters: { status: "staged" } })).vms;
    expect(web3).toMatchObject({
      ...{
        cpus: 4,
        memoryMiB: 4096,
        disks: [
          { name: "system", sizeGiB: 20 },
          { name: "data", sizeGiB: 100 },
        ],
      },
      interfaces: [
        { network: "backend", mtu: 9000, gateway4: "192.0.2.2", addresses: ["192.0.2.3/24", "2001:db8::2/64"] },
      ],
    });
    expect(web3.interfaces[0].mac).not.toBe("00:50:56:8a:00:01");
    expect(await hostsIn("192.0.2")).toEqual(["1 reserved", "2 reserved", "3 active", "11 active"]);
    const changes = await rows("core/object-changes/?user_name=netbox-vsphere-order");
    expect(changes.filter(({ message }) => message === "netbox-vsphere new, like web1").length).toBeGreaterThan(8);

    expect((await runCommand(newCommand(), ...order, "--write")).stdout).toMatch(
      /^web3.example.org .*: left as it is\n$/,
    );
    await expect(runCommand(newCommand(), ...order, "--cpus", "8")).rejects.toThrow(
      "name is taken by web3.example.org",
    );
    await expect(runCommand(newCommand(), "WEB1", "--like", "web3", ...flags())).rejects.toThrow("taken by web1");
  });

  test("twenty orders at once get twenty different addresses, around a range and a neighbour's gateway", async () => {
    const { network } = await site("many");
    await post("ipam/ip-ranges/", { start_address: `${network}.12/24`, end_address: `${network}.99/24` });
    const neighbour = await post(VMS, {
      name: "neighbour",
      cluster,
      local_context_data: { routes: { "10.9.0.0/16": `${network}.5` } },
    });
    const nic = await post("virtualization/interfaces/", { virtual_machine: neighbour, name: "vmx0" });
    await post("ipam/ip-addresses/", { address: `${network}.200/24`, ...onInterface(nic) });

    const orders = await Promise.all(
      Array.from({ length: 20 }, (_, n) => newVms({ ...connection(), names: [`many${n}`], like: "many" })),
    );
    const hosts = orders.map(([{ addresses }]) => Number(/(\d+)\//.exec(addresses[0].address)![1]));
    expect(new Set(hosts).size).toBe(20);
    expect(hosts.filter((host) => [1, 3, 5].includes(host) || (host >= 12 && host <= 99))).toEqual([]);
    expect((await hostsIn(network)).filter((host) => host.endsWith("reserved"))).toEqual(["1 reserved", "5 reserved"]);
  });

  test("a pool's own address is passed over, and so is a smaller prefix", async () => {
    const { network } = await site("pool", { prefix: { is_pool: true } });
    await post("ipam/prefixes/", { prefix: `${network}.4/30`, mark_utilized: true });
    const orders = await newVms({ ...connection(), names: ["pool1", "pool2"], like: "pool" });
    expect(orders.map(({ addresses }) => addresses[0].address)).toEqual([`${network}.2/24`, `${network}.8/24`]);
  });

  test("a full prefix makes nothing", async () => {
    const { network, prefixId } = await site("full", { length: 29 });
    const names = ["full1", "full2", "full3", "full4", "full5"];
    await expect(newVms({ ...connection(), names, like: "full" })).rejects.toThrow(`Prefix ${network}.0/29 is full`);
    await netbox.api.patch(`ipam/prefixes/${prefixId}/`, { mark_utilized: true });
    await expect(newVms({ ...connection(), names: ["full1"], like: "full" })).rejects.toThrow("fully utilized");
    expect([await vmNamed("full1"), await hostsIn(network)]).toEqual([undefined, ["3 active"]]);
  });

  test("a lost answer takes no second address, and a run that broke off is never staged and can be finished", async () => {
    const { network } = await site("lossy");
    await post("ipam/ip-addresses/", { address: `${network}.1/24` });
    const unanswered = await lossyProxy((method, path) => method === "POST" && path.includes("available-ips"), {
      passesOn: true,
    });
    await newVms({ ...unanswered, names: ["lossy1"], like: "lossy" });
    expect(await hostsIn(network)).toEqual(["1 active", "2 active", "3 active"]);

    const broken = await lossyProxy((method) => method === "PATCH", { passesOn: false });
    await expect(newVms({ ...broken, names: ["lossy2"], like: "lossy" })).rejects.toThrow("connection");
    expect((await vmNamed("lossy2")).status.value).toBe("planned");
    await newVms({ ...connection(), names: ["lossy2"], like: "lossy" });
    expect(await vmNamed("lossy2")).toMatchObject({ status: { value: "staged" }, interface_count: 1 });
    expect(await hostsIn(network)).toEqual(["1 active", "2 active", "3 active", "4 active"]);
  });
});

describe("allocate", () => {
  async function staged(name: string, nic: object, status = "staged") {
    const id = await post(VMS, { name, cluster, status });
    await post("virtualization/interfaces/", { virtual_machine: id, name: "vmx0", ...nic });
  }

  test("runs at once leave an interface with one address, even where a VRF allows duplicates", async () => {
    const vrf = await post("ipam/vrfs/", { name: "loose", enforce_unique: false });
    const { network, prefixId } = await site("twice", { prefix: { vrf } });
    await post("ipam/ip-ranges/", { start_address: `${network}.1/24`, end_address: `${network}.9/24`, vrf });
    const vms = ["twice1", "twice2"];
    for (const name of vms) await staged(name, { custom_fields: { ip_prefixes: [prefixId] } });
    await Promise.all([vms, vms, vms.toReversed()].map((order) => allocateAddresses({ ...connection(), vms: order })));

    const given = await rows(`ipam/ip-addresses/?parent=${network}.0/24&description=Allocated by netbox-vsphere`);
    expect(given.map((row) => row.assigned_object.virtual_machine.name).sort()).toEqual(vms);
    expect(new Set(given.map(({ address }) => address)).size).toBe(2);
    expect(await hostsIn(network)).toHaveLength(3);
  });

  test("serves staged VMs by their VLANs, and one that cannot be served stops no other", async () => {
    const [one, two] = [
      await post("ipam/vlans/", { vid: 31, name: "one" }),
      await post("ipam/vlans/", { vid: 32, name: "two" }),
    ];
    await post("ipam/prefixes/", { prefix: "10.1.1.0/24", vlan: one });
    await post("ipam/prefixes/", { prefix: "2001:db8:1::/64", vlan: one });
    for (const prefix of ["10.1.2.0/24", "10.1.3.0/24"]) await post("ipam/prefixes/", { prefix, vlan: two });
    const container = await post("ipam/prefixes/", { prefix: "10.2.0.0/16", status: "container" });
    await staged("contained", { custom_fields: { ip_prefixes: [container] } });
    await staged("app1.example.org", { mode: "access", untagged_vlan: one, custom_fields: { gateway: "10.1.1.2" } });
    await staged("unsure", { mode: "access", untagged_vlan: two });
    await staged("running", { mode: "access", untagged_vlan: one }, "active");

    const allocate = (...args: string[]) => runCommand(allocateCommand(), "--avoid", "10.1.1.3", ...flags(), ...args);
    expect((await allocate()).stdout).toContain("+ address 10.1.1.4/24 on vmx0, primary");
    expect(await hostsIn("10.1.1")).toEqual([]);

    const { stdout, code } = await allocate("--write");
    expect(stdout).toMatch(/contained .*failed\n.*status container[^]*VLAN two has 10.1.2.0\/24 and 10.1.3.0\/24/);
    expect(code).toBe(1);
    expect(await vmNamed("app1.example.org")).toMatchObject({
      primary_ip4: { address: "10.1.1.4/24" },
      primary_ip6: { address: "2001:db8:1::2/64" },
    });
    expect((await allocate("app1", "--write")).stdout).toBe("No staged VM waits for an address.\n");
    expect(await hostsIn("10.1.1")).toEqual(["1 reserved", "2 reserved", "3 reserved", "4 active"]);
  });
});

describeWithProviders("from an order to a running VM", () => {
  const project = TestProject.per("test");

  test("new and apply --pull --report leave it active, and running with its address", async () => {
    const tag = await post("extras/tags/", { name: "shop", slug: "shop" });
    const { network } = await site("shop1", {
      prefix: { custom_fields: { vmware_network: "my-vmware-network" } },
      vm: { status: "planned", tags: [tag], custom_fields: { server_os: "debian12" } },
    });
    project.writeApp({ props: 'templates: { debian12: "debian12_template" }' });
    Object.assign(project.env, { NETBOX_URL: netbox.url, NETBOX_TOKEN: token, NO_PROXY: "127.0.0.1" });
    expect(await project.cli("pull", "--filter", "tag=shop")).toMatchObject({ code: 0 });

    expect(await project.cli("new", "shop2", "--like", "shop1", "--write")).toMatchObject({ code: 0 });
    await project.apply("--pull", "--report");

    expect((await vmNamed("shop2")).status.value).toBe("active");
    const { power, extraConfig } = await project.vcenter.vm("shop2");
    expect(power).toBe("poweredOn");
    expect(atob(extraConfig["guestinfo.metadata"])).toContain(`${network}.2/24`);
    expect((await project.plan("--pull")).vms).toEqual([]);
  });
});
