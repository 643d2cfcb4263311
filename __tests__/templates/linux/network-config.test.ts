import { BACK, ELABORATE_INTERFACES, FRONT, refusalOf, renderGuest } from "../../support/guests";

const networkOf = (os: string, interfaces = ELABORATE_INTERFACES) =>
  renderGuest({}, { os, interfaces }).metadata.network;

test("the metadata has the instance id, the name and the network, matched by MAC", () => {
  expect(renderGuest({ nameservers: ["192.0.2.53"] }, { os: "debian12" }).metadata).toEqual({
    "instance-id": "netbox-7",
    "local-hostname": "web1.example.org",
    network: {
      version: 2,
      ethernets: {
        front: {
          match: { macaddress: FRONT.mac },
          "set-name": "front",
          addresses: ["192.0.2.41/24"],
          "accept-ra": false,
          routes: [{ to: "0.0.0.0/0", via: "192.0.2.1" }],
          nameservers: { addresses: ["192.0.2.53"] },
        },
      },
    },
  });
});

test("on FreeBSD cloud-init leaves the network to the script", () => {
  expect(networkOf("freebsd14")).toEqual({ config: "disabled" });
});

test("a VLAN sits on its NIC", () => {
  expect(networkOf("debian12").vlans).toEqual({
    "back.100": { id: 100, link: "back", mtu: 8000, addresses: ["10.100.0.41/24"], "accept-ra": false },
  });
});

test("SLAAC asks for DHCPv6 only where nothing else turns IPv6 on", () => {
  expect(networkOf("ubuntu").ethernets.auto).toEqual(expect.not.objectContaining({ dhcp6: true }));
  expect(networkOf("rocky").config[2].subnets).toEqual([{ type: "dhcp4" }, { type: "dhcp6" }]);
});

test.each(["Network adapter 1", "lo", "back", "elevenchars"])("with a NIC named %j, all are numbered", (name) => {
  expect(Object.keys(networkOf("debian", [{ ...FRONT, name }, BACK]).ethernets)).toEqual(["net0", "net1"]);
});

test("search domains without servers, which would cost the whole network, are refused", () => {
  expect(refusalOf({ searchDomains: ["example.org"] }, { os: "rocky9" })).toContain("searchDomains needs nameservers");
});
