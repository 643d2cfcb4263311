import { deriveMac } from "../../lib/inventory";
import { nic, problemsOf, saying, specOf, vm, withNics } from "./records";

const nicsOf = (...nics: object[]) => specOf(withNics(...nics)).interfaces;
const ip = "192.0.2.10/24";

describe("MACs", () => {
  test("are derived from the id alone, within VMware's static range", () => {
    expect([1, 5120, 4_194_303].map(deriveMac)).toEqual([
      "00:50:56:00:00:01",
      "00:50:56:00:14:00",
      "00:50:56:3f:ff:ff",
    ]);
    expect(() => deriveMac(4_194_304)).toThrow("Give the interface a MAC address");
  });

  test("let an interface past that range be built", () => {
    expect(problemsOf([withNics({ id: 5e6 })])).toEqual(saying("interface eth0: no MAC can be derived"));
    expect(nicsOf({ id: 5e6, mac_address: "02:00:00:00:00:01" })[0].mac).toBe("02:00:00:00:00:01");
  });

  test.each([
    "00:50:56:3F:0A:0C",
    "00-50-56-3f-0a-0c",
    "0050.563f.0a0c",
    "0050563F0A0C",
    "005056-3f0a0c",
    "0:50:56:3f:a:c",
  ])("may be spelt %s", (mac_address) => expect(nicsOf({ mac_address })[0].mac).toBe("00:50:56:3f:0a:0c"));

  test.each(["00:50:56:40:00:00", "00:50:56:8a:00:01", "00:0c:29:00:00:01"])(
    "give way where vSphere keeps %s",
    (mac_address) => {
      expect(nicsOf({ mac_address })[0].mac).toBe("00:50:56:00:00:01");
    },
  );
});

test("NICs are in natural name order, whatever their ids", () => {
  const names = nicsOf({ name: "eth10" }, { name: "Eth2" }, { name: "eth1" }, { name: "ens192" }).map(
    ({ name }) => name,
  );
  expect(names).toEqual(["ens192", "eth1", "Eth2", "eth10"]);
});

test("a disabled interface keeps its NIC and its place, unconfigured", () => {
  expect(
    nicsOf({ enabled: "false", ip, gateway: "192.0.2.1", mtu: 9000 }, {}, { enabled: false, vmware_network: null }),
  ).toEqual([
    { id: 1, name: "eth0", mac: deriveMac(1), network: "lan", addresses: [] },
    { id: 2, name: "eth1", mac: deriveMac(2), network: "lan", addresses: [] },
  ]);
});

test("loopbacks and ignored interfaces get no NIC", () => {
  expect(nicsOf({}, { name: "lo0", ip: "127.0.0.1/8" }, { name: "wg0", vmware_ignore: true })).toHaveLength(1);
});

test("sub-interfaces become VLANs of their parent", () => {
  const nics = nicsOf(
    { mtu: 9000 },
    { name: "eth0.30", parent: "eth0", ip, gateway: "192.0.2.1" },
    { name: "dmz", parent: { id: 1 }, untagged_vlan: { vid: 20 }, mtu: 1500 },
    { name: "san", parent: 1, tagged_vlans: [{ vid: 40 }], ip: "dhcp" },
    { name: "off", parent: 1, vid: 50, enabled: false },
  );
  expect(nics).toHaveLength(1);
  expect(nics[0].vlans).toEqual([
    { name: "dmz", vid: 20, mtu: 1500, addresses: [] },
    { name: "eth0.30", vid: 30, addresses: [ip], gateway4: "192.0.2.1" },
    { name: "san", vid: 40, addresses: [], dhcp4: true },
  ]);
});

test.each([
  ["2001:DB8:0::0010/64", { addresses: ["2001:db8::10/64"] }],
  ["192.0.2.0/31", { addresses: ["192.0.2.0/31"] }],
  [["DHCP", "slaac"], { dhcp4: true, slaac: true }],
  [{ address: ip, status: "dhcp" }, { dhcp4: true }],
  [{ address: "2001:db8::10/64", status: "dhcp" }, { dhcp6: true }],
  [{ address: "2001:db8::10/64", status: "SLAAC" }, { slaac: true }],
  [{ address: ip, status: "reserved" }, { addresses: [ip] }],
  [{ address: ip, status: "deprecated" }, {}],
  [{ address: ip, role: "carp" }, {}],
])("the address %j gives %j", (ip, addressing) => {
  expect(nicsOf({ ip })).toEqual([
    { id: 1, name: "eth0", mac: deriveMac(1), network: "lan", addresses: [], ...addressing },
  ]);
});

test("the primary address comes first, and otherwise is the one with the gateway", () => {
  const chosen = specOf({ ...withNics({ ip: [ip, "192.0.2.9/24"] }), primary_ip4: "192.0.2.9/24" });
  expect(chosen).toMatchObject({ primaryAddress: "192.0.2.9", interfaces: [{ addresses: ["192.0.2.9/24", ip] }] });
  expect(specOf(withNics({ ip: "10.0.0.2/8" }, { ip, gateway: "192.0.2.1" })).primaryAddress).toBe("192.0.2.10");
  expect(specOf(withNics({ ip: ["fe80::2/64", "2001:db8::2/64"] })).primaryAddress).toBe("2001:db8::2");
});

test("a gateway or route goes to the interface that reaches it", () => {
  const routes = [
    { to: "default", via: "2001:db8::1" },
    { to: "10.0.0.9", via: "192.0.2.2" },
  ];
  expect(nicsOf({ gateway: "192.0.2.1", routes }, { ip, ip6: "2001:db8::2/64" })[1]).toMatchObject({
    gateway4: "192.0.2.1",
    gateway6: "2001:db8::1",
    routes: [{ to: "10.0.0.9/32", via: "192.0.2.2" }],
  });
});

test("a link-local router, and one behind DHCP, are taken on trust", () => {
  expect(nicsOf({ ip: "dhcp", gateway: ["192.0.2.1", "fe80::1"] })).toMatchObject([
    { gateway4: "192.0.2.1", gateway6: "fe80::1" },
  ]);
});

test.each([
  [[], "it has no interface"],
  [Array(11).fill({}), "it has 11 NICs"],
  [[{}, { name: "eth0" }], "two interfaces have this name"],
  [[{ vmware_network: null }], "interface eth0: it has no port group"],
  [[{ mtu: 65_536 }], "mtu is 65536"],
  [[{ mtu: "jumbo" }], 'interface eth0: mtu is "jumbo"'],
  [[{ mac_address: "00:50:56:00:10" }], "six bytes"],
  [[{ mac_address: "01:00:5e:00:00:01" }], "not one that a NIC can have"],
  [[{ ip: "192.0.2.10", gateway: "192.0.2.1" }], "not an IP address with a prefix length"],
  [[{ ip: "192.0.2.010/24" }], "not an IP address"],
  [[{ ip: "192.0.2.256/24" }], "not an IP address"],
  [[{ ip: "192.0.2.10/33" }], "not an IP address"],
  [[{ ip: "192.0.2.0/24" }], "the address of its network"],
  [[{ ip: "192.0.2.255/24" }], "the broadcast address"],
  [[{ ip: "ff02::1/64" }], "multicast"],
  [[{ ip: { address: ip, status: "slaac" } }], "which is for IPv6"],
  [[{ ip, gateway: "192.0.3.1" }], "interface eth0: gateway 192.0.3.1 is outside 192.0.2.10/24"],
  [[{ ip, gateway: "2001:db8::1" }], "has no IPv6 address"],
  [[{ ip, gateway: "192.0.2.10" }], "the VM's own address"],
  [[{ ip, gateway: "192.0.2.255" }], "is the broadcast address"],
  [[{}, { parent: "eth0", vid: 5, mtu: 9000 }], "its parent's is 1500"],
  [[{ ip, gateway: "router1" }], "is not an IP address"],
  [[{ ip, gateway: "192.0.2.1", routes: { "0.0.0.0/0": "192.0.2.2" } }], "two IPv4 default gateways"],
  [[{ gateway: "fe80::1" }, { gateway: "fe80::1" }], "two IPv6 default gateways"],
  [[{ ip, routes: { "10.0.0.0/8": "192.0.3.1" } }], "next hop 192.0.3.1 is outside"],
  [[{ ip, routes: { "10.0.0.1/8": "192.0.2.1" } }], "no host bits"],
  [[{ ip, routes: { "2001:db8::/32": "192.0.2.1" } }], "Use an IPv6 next hop"],
  [[{ ip, routes: { "10.0.0.0/8": "192.0.2.1" } }, { routes: { "10.0.0.0/8": "192.0.2.2" } }], "goes via both"],
  [[{ ip, routes: "10.0.0.0/8" }], "routes is"],
  [[{}, { parent: "eth0" }], "no VLAN id"],
  [[{}, { parent: "eth9", vid: 5 }], 'its parent "eth9" is not a NIC'],
  [[{}, { parent: "eth0", vid: 5 }, { parent: "eth0", vid: 5 }], "has VLAN 5 twice"],
])("%j is refused", (nics, message) => {
  expect(problemsOf([withNics(...nics)])).toEqual(saying(message));
});

describe("between two VMs", () => {
  const pair = (one: object, other: object) =>
    problemsOf([vm({ interfaces: [nic({ id: 1, ...one })] }), vm({ interfaces: [nic({ id: 2, ...other })] }, 2)]);
  const vip = { ip: { address: ip, role: "vrrp" } };

  test.each([
    [{ ip }, { ip: "192.0.2.10/25" }, "address 192.0.2.10"],
    [{ ip: "2001:db8::a/64" }, { ip: "2001:DB8:0::A/64" }, "address 2001:db8::a"],
    [{ ip }, vip, "address 192.0.2.10"],
    [{}, { mac_address: "00:50:56:00:00:01" }, "MAC 00:50:56:00:00:01"],
    [{}, { id: 1 }, "derived from interface id 1"],
  ])("%j and %j clash, and both are told", (one, other, message) => {
    expect(pair(one, other)).toEqual(saying(message, message));
  });

  test.each([
    [
      { ip, vrf: "red" },
      { ip, vrf: "blue" },
    ],
    [vip, vip],
    [{ ip: "fe80::2/64" }, { ip: "fe80::2/64" }],
  ])("%j and %j do not", (one, other) => {
    expect(pair(one, other)).toEqual([]);
  });
});
