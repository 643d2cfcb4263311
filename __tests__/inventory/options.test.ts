import { fetchInventory, type InventoryOptions, parseInventory } from "../../lib/inventory";
import { StandIn } from "../support/netbox-stand-in";
import { problemsOf, responses, saying, vm, withNics } from "./records";

const ids = (list: readonly { id: number }[]) => list.map(({ id }) => id);

describe("statuses", () => {
  test.each([
    ["staged", "build"],
    ["active", "build"],
    ["offline", "hold"],
    ["paused", "hold"],
    ["failed", "hold"],
  ])("%s means %s, and needs a complete record", (status, treatment) => {
    expect(parseInventory([vm({ status })]).vms).toMatchObject([{ status, treatment }]);
    expect(problemsOf([vm({ status, memory: null })])).toEqual(saying("memory is missing"));
  });

  test("planned and decommissioning VMs may be incomplete or wrong", () => {
    const inventory = parseInventory({
      1: { status: "planned", vcpus: "many", interfaces: 3 },
      2: { status: "decommissioning", disks: { 8: {}, 7: {} } },
    });
    expect(inventory).toMatchObject({
      vms: [],
      skipped: [{ id: 1, reason: "status" }],
      decommissioned: [{ id: 2, diskIds: [7, 8] }],
    });
  });

  test("any other is a problem until it is mapped", () => {
    expect(problemsOf([vm({ status: "decomissioning" })])).toEqual(saying('Did you mean "decommissioning"?'));
    expect(problemsOf([vm({ status: "constructor" })])).toEqual(saying("`statuses` option"));
    expect(problemsOf([vm({ status: null })])).toEqual(saying("status is missing"));
    const statuses = { Maintenance: "hold", staged: "skip" } as const;
    const inventory = parseInventory([vm({ status: "maintenance" }), vm({ status: "staged" }, 2)], { statuses });
    expect(inventory).toMatchObject({ vms: [{ id: 1, treatment: "hold" }], skipped: [{ id: 2 }] });
  });
});

describe("selection", () => {
  const fleet = [
    vm({ tenant: { id: 7, name: "Web team", slug: "web" }, site: "a", tags: ["x", "y"], role: "db" }, 1),
    vm({ tenant_id: 8, site_name: "b", cluster_name: "lab", tags: ["y"], platform: "rocky9" }, 2),
    vm({ status: "decommissioning", site: "b" }, 3),
  ];

  test.each<[InventoryOptions["select"], number[]]>([
    [{ tenant: "web" }, [1]],
    [{ tenant: "WEB TEAM" }, [1]],
    [{ tenant: [7, 8] }, [1, 2]],
    [{ site: "b" }, [2, 3]],
    [{ cluster: "lab" }, [2]],
    [{ role: "db" }, [1]],
    [{ platform: "rocky9" }, [2]],
    [{ tag: "y", site: "a" }, [1]],
    [{ tag: [] }, []],
    [{ tag: "y", where: ({ id }) => id > 1 }, [2]],
    [({ name }) => name === "vm3", [3]],
  ])("%j selects %j", (select, expected) => {
    const { vms, decommissioned } = parseInventory(fleet, { select });
    expect(ids([...vms, ...decommissioned])).toEqual(expected);
  });

  test("a VM that is not selected is not checked", () => {
    const other = vm({ name: "vm1", status: "odd", tags: 1.5, interfaces: "none" }, 9);
    expect(ids(parseInventory([...fleet, other], { select: { site: "a" } }).vms)).toEqual([1]);
  });
});

describe("invalid VMs", () => {
  const fleet = [
    vm({ vcpus: null }, 4),
    vm({ memory: null }, 3),
    vm({}, 2),
    { ...withNics({ ip: "192.0.2.12/24", gateway: "192.0.3.1" }), vcpus: 0.5, disk: null },
  ];

  test("fail with all their problems at once", () => {
    expect(() => parseInventory(fleet)).toThrow(
      new Error(
        [
          "inventory: 5 problems",
          "",
          "  vm1 (VM 1)",
          "    vcpus is 0.5. Make it a whole number of CPUs, above zero and in digits alone.",
          "    disk is missing. Set it to a whole number of GB.",
          "  vm1 (VM 1), interface eth0",
          "    gateway 192.0.3.1 is outside 192.0.2.12/24. Correct it, or the address.",
          "  vm3 (VM 3)",
          "    memory is missing. Set it to a whole number of MB.",
          "  vm4 (VM 4)",
          "    vcpus is missing. Set it to a whole number of CPUs.",
        ].join("\n"),
      ),
    );
  });

  test.each(["skip", "defer"] as const)("are set aside by %s", (onInvalid) => {
    const inventory = parseInventory(fleet, { onInvalid });
    expect(inventory).toMatchObject({ onInvalid, vms: [{ id: 2 }], problems: { length: 5 } });
    expect(inventory.skipped).toMatchObject([1, 3, 4].map((id) => ({ id, reason: "invalid" })));
    expect(parseInventory(fleet.toReversed(), { onInvalid })).toEqual(inventory);
  });

  test("come with their link", () => {
    const saved = responses();
    saved["virtual-machines"].results[0].memory = null;
    expect(parseInventory(saved, { onInvalid: "skip" }).problems[0].vm).toStrictEqual({
      id: 1,
      name: "web1.example.org",
      url: "https://netbox.example.org/virtualization/virtual-machines/1/",
    });
  });
});

test.each([
  [{ selct: {} }, 'options: "selct" is unknown. Did you mean "select"?'],
  [{ select: { tags: "a" } }, 'Did you mean "tag"?'],
  [{ conventions: { datastore: "ssd" } }, "options.conventions.datastore: expected a function"],
  [{ statuses: { retired: "delete" } }, "options.statuses.retired"],
  [{ units: { diskBase: 1 } }, "options.units.diskBase"],
])("the options %j are refused", (options: any, message) => {
  expect(() => parseInventory({}, options)).toThrow(message);
});

test.each(["3.7.8", "4.7.3"])("fetchInventory checks what it pulls from NetBox %s", async (version) => {
  const netbox = await new StandIn(version).start();
  const { source, vms } = await fetchInventory({ ...netbox.connection, select: ({ id }) => id > 1 });
  expect(source).toBe(netbox.url);
  expect(vms).toMatchObject([
    { id: 2, os: "freebsd14", disks: [{ sizeGiB: 20 }, { sizeGiB: 100 }], interfaces: [{ gateway4: "192.0.2.1" }, {}] },
    { id: 3, url: `${netbox.url}/virtualization/virtual-machines/3/` },
  ]);
});

test("fetchInventory refuses a misspelt option, which would fetch every VM", async () => {
  await expect(fetchInventory({ filter: { tag: "managed" } } as any)).rejects.toThrow('Did you mean "filters"?');
});
