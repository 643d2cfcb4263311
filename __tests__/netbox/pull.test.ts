import fc from "fast-check";
import { pullSnapshot } from "../../lib/netbox";
import { fleetRows } from "../support/netbox-rows";
import { StandIn } from "../support/netbox-stand-in";

const ids = (rows) => rows.map(({ id }) => id);
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

describe("the snapshot", () => {
  test("holds the VMs and what belongs to them, and no device's address", async () => {
    const netbox = await new StandIn().start();
    const snapshot = await pullSnapshot(netbox.connection);

    expect(snapshot).toMatchObject({ format: "netbox-vsphere-snapshot", version: 1 });
    expect(snapshot.netbox).toEqual({ version: "4.7.3", url: netbox.url });
    expect(ids(snapshot.virtual_machines)).toEqual([1, 2, 3, 4, 5]);
    expect(ids(snapshot.ip_addresses)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(snapshot.virtual_disks.map(({ size }) => size)).toEqual([20480, 102400]);
    expect(snapshot.prefixes.map(({ prefix }) => prefix)).toEqual(expect.arrayContaining(["192.0.2.0/24"]));
    expect(snapshot.clusters).toMatchObject([{ name: "testcluster12", type: { slug: "vsphere" } }]);
  });

  test("has the same bytes whatever the order, the times and the counters in NetBox", async () => {
    const netbox = await new StandIn().start();
    const vm = netbox.row("virtual-machines", 1);
    vm.tags.push({ id: 2, name: "Second", slug: "second" });
    vm.custom_fields.owner = { id: 3, url: "https://a/api/3/", display: "Web", name: "Web", device_count: 1 };
    const first = JSON.stringify(await pullSnapshot(netbox.connection));

    vm.tags.reverse();
    vm.custom_fields = Object.fromEntries(Object.entries(vm.custom_fields).reverse());
    vm.custom_fields.owner.device_count = 2;
    vm.last_updated = "2030-01-01T00:00:00Z";
    expect(JSON.stringify(await pullSnapshot({ ...netbox.connection, pageSize: 2 }))).toBe(first);
    expect(first).not.toMatch(/\d{4}-\d\d-\d\d|\/api\//);
  });

  test("keeps the gateways and prefixes of the VMs' subnets, and no others", async () => {
    const netbox = await new StandIn().start();
    const tags = [{ id: 9, name: "Gateway", slug: "gateway" }];
    netbox.row("ip-addresses", 8).tags = tags;
    netbox.rows["ip-addresses"].push(
      { id: 20, address: "2001:db8::1/64", tags },
      { id: 21, address: "10.0.0.1/8", tags },
    );
    netbox.rows.prefixes = ["192.0.0.0/16", "192.0.2.0/24", "192.0.3.0/24", "2001:db8::/32", "2001:db9::/32"].map(
      (prefix, index) => ({ id: index + 1, prefix }),
    );
    const snapshot = await pullSnapshot(netbox.connection);

    expect(ids(snapshot.ip_addresses)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 20]);
    expect(ids(snapshot.prefixes)).toEqual([1, 2, 4]);
  });
});

describe("config contexts", () => {
  const context = { vsphere: { datastore: "ds" }, site: { dns: ["192.0.2.53"], password: "hunter2" }, "a.b": 1 };

  test.each([
    [["vsphere"], { vsphere: { datastore: "ds" } }],
    [["site.dns", "a.b"], { site: { dns: ["192.0.2.53"] }, "a.b": 1 }],
    [[], undefined],
  ])("keep only the keys %j", async (contextKeys, kept) => {
    const netbox = await new StandIn("3.7.8").start();
    Object.assign(netbox.row("virtual-machines", 1), { config_context: context, local_context_data: context });
    const snapshot = await pullSnapshot({ ...netbox.connection, contextKeys });

    expect(snapshot.virtual_machines[0].config_context).toEqual(kept);
    expect(snapshot.selection).toEqual({ context_keys: contextKeys.toSorted() });
    expect(JSON.stringify(snapshot)).not.toContain("hunter2");
  });

  test("a key that no VM has gets a warning", async () => {
    const netbox = await new StandIn().start();
    const onWarning = jest.fn();
    await pullSnapshot({ ...netbox.connection, contextKeys: ["my-context", "my-contxt"], onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('"my-contxt"')]]);
  });
});

describe("filters", () => {
  test("a status filter keeps decommissioning VMs", async () => {
    const netbox = await new StandIn().start();
    const snapshot = await pullSnapshot({ ...netbox.connection, filters: { status: "planned" } });
    expect(snapshot.virtual_machines.map(({ status }) => status)).toEqual([
      { value: "planned" },
      { value: "decommissioning" },
    ]);
    expect(snapshot.selection).toEqual({ filters: { status: ["planned"] } });
  });

  test.each([
    ["prod", "prod", true],
    ["preprod", "prod", false],
    [{ value: "prod", label: "Production" }, "prod", true],
    [["dev", "prod"], "prod", true],
    [{ id: 7, name: "Web" }, 7, true],
    [70, 7, false],
    [true, "True", true],
    [false, true, false],
    [null, "null", true],
  ])("custom field %j against %j is %j, though NetBox ignores the filter", async (value, wanted, selected) => {
    const netbox = await new StandIn().start();
    for (const vm of netbox.rows["virtual-machines"]) vm.custom_fields.env = vm.id === 2 ? value : "other";
    const snapshot = await pullSnapshot({ ...netbox.connection, filters: { cf_env: wanted } });
    expect(ids(snapshot.virtual_machines)).toEqual(selected ? [2] : []);
    expect(ids(snapshot.interfaces)).toEqual(selected ? [2, 3] : []);
  });

  test.each([
    [{ clustre: "a" }, 'Did you mean "cluster"?'],
    [{ limit: 1 }, "not a filter that every NetBox knows"],
    [{ cf_service_id__gt: 1 }, "not a filter that every NetBox knows"],
    [{ cluster: " " }, "empty value"],
    [{ cluster: [] }, "empty value"],
    [{ status__n: "decommissioning" }, "none could be destroyed"],
    [{ cf_server_oss: "a" }, 'no custom field "server_oss". Did you mean "server_os"?'],
    [{ tag: "Test tag" }, "Test tag is not one of the available choices. Correct the filter"],
  ])("%j is refused", async (filters, message) => {
    const netbox = await new StandIn().start();
    await expect(pullSnapshot({ ...netbox.connection, filters })).rejects.toThrow(message);
  });

  test("an empty selection gets a warning, and reads nothing more", async () => {
    const netbox = await new StandIn().start();
    const onWarning = jest.fn();
    await pullSnapshot({ ...netbox.connection, filters: { id: 99 }, onWarning });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("No VM was found"));
    expect(netbox.calls.map(({ list }) => list)).toEqual(["status", "virtual-machines"]);
  });
});

describe("requests", () => {
  const large = fleetRows(10_000);

  test.each([[{}], [{ status: "active" }]])("10,000 VMs selected by %j take at most 80", async (filters) => {
    const netbox = await new StandIn("4.7.3", large).start();
    const { virtual_machines, interfaces, ip_addresses, virtual_disks, prefixes } = await pullSnapshot({
      ...netbox.connection,
      filters,
    });
    const lengths = [virtual_machines, interfaces, ip_addresses, virtual_disks, prefixes].map((rows) => rows.length);
    expect(lengths).toEqual([10_000, 20_000, 20_000, 10_000, 200]);
    expect(netbox.calls.length).toBeLessThanOrEqual(80);
  });

  test("100 VMs out of 10,000 take one for each list", async () => {
    const netbox = await new StandIn("4.7.3", large).start();
    const onProgress = jest.fn();
    const snapshot = await pullSnapshot({ ...netbox.connection, filters: { cluster: "cluster7" }, onProgress });
    expect(ids(snapshot.virtual_machines)).toEqual(range(601, 700));
    expect(ids(snapshot.ip_addresses)).toEqual(range(1201, 1400));
    expect(netbox.calls.length).toBe(8);
    expect(onProgress).toHaveBeenLastCalledWith({ requests: expect.any(Number), objects: 603 });
  });

  test("a server that caps its pages still gives everything", async () => {
    const netbox = await Object.assign(new StandIn("4.7.3", fleetRows(20)), { maxPageSize: 7 }).start();
    expect(ids((await pullSnapshot(netbox.connection)).interfaces)).toEqual(range(1, 40));
  });

  test("a server that ignores paging is refused", async () => {
    const netbox = await new StandIn().start();
    netbox.intercept = ({ query }) => query.delete("id__gt");
    await expect(pullSnapshot({ ...netbox.connection, pageSize: 2 })).rejects.toThrow("does not page by id");
  });
});

describe("edits during a pull", () => {
  test("deleting any VM at any moment loses and repeats no other", async () => {
    const moments = [fc.integer({ min: 1, max: 6 }), fc.integer({ min: 2, max: 10 }), fc.boolean()] as const;
    const property = fc.asyncProperty(...moments, async (victim, moment, filtered) => {
      const netbox = await new StandIn("4.7.3", fleetRows(6)).start();
      netbox.intercept = () => {
        if (netbox.calls.length !== moment) return;
        for (const list of ["virtual-machines", "interfaces", "ip-addresses", "virtual-disks"]) {
          const owner = (row) => (row.assigned_object ?? row).virtual_machine?.id ?? row.id;
          netbox.rows[list] = netbox.rows[list].filter((row) => owner(row) !== victim);
        }
      };
      const filters = filtered ? { status: "active" } : {};
      const snapshot = await pullSnapshot({ ...netbox.connection, pageSize: 3, filters });
      const vms = ids(snapshot.virtual_machines);
      expect(vms.filter((id) => id !== victim)).toEqual(range(1, 6).filter((id) => id !== victim));
      expect(ids(snapshot.virtual_disks)).toEqual(vms);
      expect(ids(snapshot.ip_addresses)).toEqual(vms.flatMap((id) => [2 * id - 1, 2 * id]));
    });
    await fc.assert(property, { numRuns: 12 });
  });

  test("a VM that gains a disk between two reads is read again", async () => {
    const netbox = await new StandIn().start();
    netbox.intercept = ({ list }) => {
      if (list !== "virtual-disks" || netbox.row(list, 3)) return;
      netbox.rows[list].push({ id: 3, virtual_machine: { id: 2 }, size: 1024 });
      Object.assign(netbox.row("virtual-machines", 2), { virtual_disk_count: 3, disk: 123904 });
    };
    const snapshot = await pullSnapshot(netbox.connection);
    expect([snapshot.virtual_machines[1].disk, ids(snapshot.virtual_disks)]).toEqual([123904, [1, 2, 3]]);
  });
});

test.each([
  ["interfaces", 3, "db1.example.org (VM 2): 1 of 2 interfaces"],
  ["virtual-disks", 2, "db1.example.org (VM 2): 1 of 2 disks"],
  ["ip-addresses", 1, "web1.example.org (VM 1): 0 of 1 addresses on vmx0"],
])("%s that a permission hides stop the pull", async (list, hidden, message) => {
  const netbox = await new StandIn().start();
  netbox.rows[list] = netbox.rows[list].filter(({ id }) => id !== hidden);
  await expect(pullSnapshot(netbox.connection)).rejects.toThrow(message);
  expect((await pullSnapshot({ ...netbox.connection, ignoreCounts: true })).virtual_machines).toHaveLength(5);
});
