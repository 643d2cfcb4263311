import fc from "fast-check";
import { loadInventory, parseInventory } from "../../lib/inventory";
import { fixture, problemsOf, readFixture, responses, saying, scratchFolders } from "./records";

const folderWith = scratchFolders();
const sample = parseInventory(responses());
const parsed = (value: unknown, options?: object) => parseInventory(value, options).vms;
const snapshot = () => readFixture("snapshot-v1.json");

/** Cuts a response into pages as NetBox does. */
const paged = ({ results }: any, size: number, query = "") =>
  Array.from({ length: Math.ceil(results.length / size) }, (_, page) => {
    const link = (offset: number) => `https://netbox.example.org/api/x/?limit=${size}&offset=${offset}${query}`;
    const start = page * size;
    return {
      count: results.length,
      next: start + size < results.length ? link(start + size) : null,
      previous: page > 0 ? link(start - size) : null,
      results: results.slice(start, start + size),
    };
  });

describe("saved responses", () => {
  test("are joined by type and id", () => {
    const { vms, skipped, decommissioned } = loadInventory(fixture("netbox-4.7.3"));
    expect([vms, skipped, decommissioned].map((list) => list.map(({ id }) => id))).toEqual([[1, 2, 3], [4], [5]]);
    // The router's interface has the same id as this one.
    expect(vms[0].interfaces[0].addresses).toEqual(["192.0.2.11/24"]);
    expect(vms[1]).toMatchObject({
      url: "https://netbox.example.org/virtualization/virtual-machines/2/",
      vsphereName: "100300-db1.example.org",
      customFields: { server_os: "freebsd14" },
      primaryAddress: "198.51.100.12",
      disks: [
        { id: 1, name: "system", sizeGiB: 20 },
        { id: 2, name: "data", sizeGiB: 100 },
      ],
      interfaces: [
        { id: 3, mac: "00:50:56:00:10:0c", addresses: ["2001:db8::12/64", "192.0.2.12/24", "192.0.2.112/24"] },
        { id: 2, mtu: 9000, network: "backend" },
      ],
    });
  });

  test("may be paged, in files of any name, among responses of other endpoints", () => {
    const { status, ...lists } = responses();
    const sites = { count: 1, results: [{ id: 1, url: "https://netbox.example.org/api/dcim/sites/1/" }] };
    const pages = [status, sites, ...Object.values(lists).flatMap((list) => paged(list, 2))];
    const files = Object.fromEntries(pages.map((page, index) => [`out${99 - index}`, JSON.stringify(page)]));
    expect(loadInventory(folderWith(files)).vms).toEqual(sample.vms);
  });

  test("may be bare lists, or lack their URLs", () => {
    expect(parsed(Object.values(responses()).map((one) => one.results ?? one))).toEqual(sample.vms);
    const withoutUrls = JSON.parse(JSON.stringify(responses(), (key, value) => (key === "url" ? undefined : value)));
    expect(parsed(withoutUrls)).toEqual(sample.vms);
  });

  test("give the same inventory in any order", () => {
    const { status, ...lists } = responses();
    const objects = [status, ...Object.values(lists).flatMap(({ results }) => results)];
    fc.assert(
      fc.property(fc.shuffledSubarray(objects, { minLength: objects.length }), (shuffled) => {
        expect(JSON.stringify(parseInventory(shuffled))).toBe(JSON.stringify(sample));
      }),
      { numRuns: 25 },
    );
  });

  test.each([0, 1, 2])("are refused without page %i", (missing) => {
    const { "virtual-machines": vms, ...rest } = responses();
    expect(problemsOf([...Object.values(rest), ...paged(vms, 2).toSpliced(missing, 1)], { onInvalid: "skip" })).toEqual(
      saying("a page of /api/virtualization/virtual-machines/ is missing"),
    );
  });

  test("are refused where one of two queries lacks a page, or a cursor never ends", () => {
    const { "virtual-machines": vms, ...rest } = responses();
    const [first] = paged({ results: vms.results.slice(0, 2) }, 1, "&site=a");
    const others = paged({ results: vms.results.slice(2) }, 1, "&site=b");
    expect(problemsOf([...Object.values(rest), first, ...others])).toEqual(saying("there are 1 of 2 objects"));
    const cursor = { ...vms, count: null, next: "https://netbox.example.org/api/x/?start=6" };
    expect(problemsOf([...Object.values(rest), cursor])).toEqual(saying("none is the last"));
  });

  test.each([
    ["virtual-machines", "there is no response of /api/virtualization/virtual-machines/"],
    ["virtual-disks", "the input has 0 of the 2 virtual disks"],
    ["interfaces", "the input has 0 of the 2 interfaces"],
    ["ip-addresses", "interface vmx0: the input has 0 of the 3 addresses"],
    ["status", "NetBox's version is not in the input"],
  ])("are refused without %s", (name, message) => {
    expect(problemsOf({ ...responses(), [name]: [] })).toContainEqual(expect.stringContaining(message));
  });

  test("need no status where the unit is given, and the two must agree", () => {
    expect(parsed({ ...responses(), status: [] }, { units: { disk: "MB" } })).toEqual(sample.vms);
    expect(problemsOf(responses(), { units: { disk: "GB" } })).toEqual(saying("NetBox 4.7 gives MB"));
  });

  test("may hold an object twice only if it is the same", () => {
    const again = responses()["virtual-disks"];
    expect(parsed({ ...responses(), again })).toEqual(sample.vms);
    again.results[0].size = 1000;
    expect(problemsOf({ ...responses(), again })).toEqual(saying("virtual-disks/1/ is saved twice, and differs"));
  });

  test.each([
    ["3.7.8", 1024],
    ["4.0.11-Docker-2.9.1", 1024],
    ["4.1.0", 1],
    ["4.10.0", 1],
  ])("in the shape of NetBox %s give the same VMs", (version, divisor) => {
    const old = responses();
    old.status["netbox-version"] = version;
    for (const vm of old["virtual-machines"].results) {
      vm.disk &&= vm.disk / divisor;
      vm.custom_fields.server_os = vm.custom_fields.server_os.value;
      vm.site = null;
      delete vm.display_url;
    }
    for (const disk of old["virtual-disks"].results) disk.size /= divisor;
    for (const nic of old.interfaces.results) delete nic.mac_addresses;
    const [{ scope, ...cluster }] = old.clusters.results;
    old.clusters.results = [{ ...cluster, scope_type: undefined, site: scope }];
    expect(parsed(old)).toEqual(sample.vms);
  });
});

describe("a snapshot", () => {
  // People keep snapshots in git, so this file is never regenerated.
  test("of format version 1 is read for ever", () => {
    const { vms, skipped, decommissioned } = loadInventory(fixture("snapshot-v1.json"));
    const withoutContext = (list: readonly object[]) => list.map((vm) => ({ ...vm, configContext: undefined }));
    expect(withoutContext(vms)).toEqual(withoutContext(sample.vms));
    expect([skipped, decommissioned]).toMatchObject([[{ id: 4 }], [{ id: 5 }]]);
  });

  test.each([
    [{ version: 2 }, "format version 2, and this release reads up to 1. Upgrade"],
    [{ version: null }, "which no snapshot has"],
    [{ virtual_disks: undefined }, "the list virtual_disks is missing"],
    [{ interfaces: [{ id: 1 }, { id: 1 }] }, "interfaces has the id 1 twice"],
    [{ clusters: [{}] }, "item 1 of clusters has no id"],
  ])("with %j is refused", (change, message) => {
    expect(problemsOf({ ...snapshot(), ...change }, { onInvalid: "skip" })).toEqual(saying(message));
  });

  test("that lacks one of a VM's disks is noticed by the total", () => {
    const { virtual_disks } = snapshot();
    expect(problemsOf({ ...snapshot(), virtual_disks: virtual_disks.slice(1) })).toEqual(saying("add up to 102400"));
  });
});

describe("where sites keep gateways and networks", () => {
  /** db1, with no config context: vmx0 is in 192.0.2.0/24, and vmx1 has the primary address, in 198.51.100.0/24. */
  function site(change: (parts: any) => void) {
    const data = snapshot();
    const db = { ...data.virtual_machines[1], config_context: {} };
    const [, vmx1, vmx0] = data.interfaces;
    const [front, back] = data.prefixes;
    back.custom_fields = { vmware_network: "backend" };
    change({ data, db, vmx0, vmx1, front, back, router: data.ip_addresses.at(-1) });
    return { ...data, virtual_machines: [db] };
  }
  const nics = (change: (parts: any) => void) => parsed(site(change))[0].interfaces;
  const gateways = (change: (parts: any) => void) => nics(change).map(({ gateway4 }) => gateway4);

  test("a tagged address serves its subnet, in its own VRF only", () => {
    expect(gateways(() => {})).toEqual(["192.0.2.1", undefined]);
    expect(gateways(({ router }) => (router.vrf = { id: 9 }))).toEqual([undefined, undefined]);
  });

  test.each(["192.0.2.254", "192.0.2.254/24", { id: 9, address: "192.0.2.254/24", display: "x" }])(
    "the prefix's field %j wins over the tag",
    (gateway) => {
      expect(gateways(({ front }) => (front.custom_fields.gateway = gateway))).toEqual(["192.0.2.254", undefined]);
    },
  );

  test("of two subnets with routers, the primary address decides", () => {
    expect(gateways(({ back }) => (back.custom_fields.gateway = "198.51.100.1"))).toEqual([undefined, "198.51.100.1"]);
    const undecided = site(({ back, db }) => {
      back.custom_fields.gateway = "198.51.100.1";
      db.primary_ip4 = null;
    });
    expect(problemsOf(undecided)).toEqual(saying("two IPv4 default gateways"));
  });

  test("an interface's own gateway wins over every subnet's", () => {
    const own = ({ back, vmx0 }: any) => {
      back.custom_fields.gateway = "198.51.100.1";
      vmx0.custom_fields.gateway = "192.0.2.9";
    };
    expect(gateways(own)).toEqual(["192.0.2.9", undefined]);
  });

  test("a VM is not its own gateway, and two tagged addresses are a problem", () => {
    expect(gateways(({ router }) => (router.address = "192.0.2.12/24"))).toEqual([undefined, undefined]);
    const two = site(({ data, router }) => data.ip_addresses.push({ ...router, id: 99, address: "192.0.2.2/24" }));
    expect(problemsOf(two)[0]).toContain("192.0.2.1 and 192.0.2.2 are tagged as the gateway");
  });

  test("the port group is the interface's field, the prefix's, the interface's VLAN or the prefix's", () => {
    const steps: ((parts: any) => unknown)[] = [
      ({ front }) => (front.vlan.name = "prefix vlan"),
      ({ vmx0 }) => (vmx0.untagged_vlan = { id: 2, vid: 20, name: "own vlan" }),
      ({ front }) => (front.custom_fields.vmware_network = "prefix field"),
      ({ vmx0 }) => (vmx0.custom_fields.vmware_network = { value: "own field", label: "Own" }),
    ];
    const networks = steps.map(
      (_, last) => nics((parts) => steps.slice(0, last + 1).forEach((step) => step(parts)))[0].network,
    );
    expect(networks).toEqual(["prefix vlan", "own vlan", "prefix field", "own field"]);
  });

  test("the narrowest prefix wins", () => {
    const wide = { id: 0, prefix: "192.0.0.0/8", vlan: { name: "wide" } };
    expect(nics(({ data }) => data.prefixes.unshift(wide))[0].network).toBe("my-vmware-network");
  });

  test("a cluster's custom fields place its VMs", () => {
    const placed = site(({ data }) => (data.clusters[0].custom_fields = { vmware_datacenter: "dc-02" }));
    expect(parsed(placed)[0].placement).toEqual({ datacenter: "dc-02", cluster: "testcluster12" });
  });

  test("a MAC that is not primary counts only if it is alone", () => {
    const macs = [{ mac_address: "02:00:00:00:00:0A" }, { mac_address: "02:00:00:00:00:0B" }];
    expect(nics(({ vmx1 }) => (vmx1.mac_addresses = macs.slice(1)))[1].mac).toBe("02:00:00:00:00:0b");
    expect(problemsOf(site(({ vmx1 }) => (vmx1.mac_addresses = macs)))).toEqual(saying("Make one of them primary"));
  });
});
