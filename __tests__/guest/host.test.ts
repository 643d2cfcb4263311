import type { SiteRoute } from "../../lib/guest";
import { linksOf } from "../../templates/links";
import { BACK, ELABORATE_INTERFACES, FRONT, refusalOf, renderGuest } from "../support/guests";

test.each([
  ["WEB1.example.org", { domain: "other.net" }, "web1", "web1.example.org"],
  ["web1", { domain: "example.org" }, "web1", "web1.example.org"],
  ["web1", {}, "web1", "web1"],
  ["Växel_01 (old)", {}, "vaxel-01-old", "vaxel-01-old"],
  ["日本", { hostname: "tokyo", domain: "example.jp" }, "tokyo", "tokyo.example.jp"],
])("the VM %j with %j is %s", (name, settings, hostname, fqdn) => {
  expect(renderGuest(settings, { name }).cloudConfig).toMatchObject({ hostname, fqdn });
});

test.each(["日本", "a".repeat(64)])("the name %s yields no host name", (name) => {
  expect(refusalOf({}, { name })).toContain("give it the guest setting `hostname`");
});

test.each([
  [{ addresses: ["192.0.2.41"] }, 'addresses has "192.0.2.41"'],
  [{ addresses: ["2001:0db8::1/64"] }, "the shortest form"],
  [{ gateway4: "2001:db8::1" }, "gateway has"],
  [{ mtu: 1.5 }, "mtu has 1.5"],
  [{ vlans: [{ name: "v", vid: 4095 }] }, "vid has 4095"],
])("an interface written by hand with %j is refused", (fields, message) => {
  expect(refusalOf({}, { interfaces: [{ ...FRONT, ...fields }] })).toContain(message);
});

describe("a site route", () => {
  const placed = (route: SiteRoute, interfaces = ELABORATE_INTERFACES) =>
    linksOf(renderGuest({ routes: [route] }, { interfaces }).guest).flatMap(({ name, routes = [] }) =>
      routes.filter(({ to }) => to === route.to).map(({ via }) => `${name} ${via}`),
    );
  const to = "10.1.0.0/16";

  test.each([
    [{ to }, "front 192.0.2.1"],
    [{ to, interface: "back" }, "back 198.51.100.1"],
    [{ to, interface: "storage", via: "last-host" }, "storage 10.100.0.254"],
    [{ to, via: "10.9.3.3" }, "front 10.9.3.3"],
    [{ to: "2001:db8:7::/48" }, "front 2001:db8:1::1"],
    [{ to: "2001:db8:7::/48", via: "FE80::0001" }, "front fe80::1"],
    [{ to: "203.0.113.0/24", interface: "front" }, "back 198.51.100.1"],
  ])("%j goes by %s", (route, expected) => {
    expect(placed(route)).toEqual([expected]);
  });

  test.each([
    ["192.0.2.200/26", "192.0.2.193"],
    ["10.7.9.9/20", "10.7.0.1"],
    ["192.0.2.5/31", "192.0.2.4"],
  ])("from %s the first host is %s", (address, via) => {
    expect(placed({ to }, [{ ...BACK, addresses: [address] }])).toEqual([`back ${via}`]);
  });

  test("prefers the interface with the default gateway", () => {
    expect(placed({ to }, [BACK, FRONT])).toEqual(["front 192.0.2.1"]);
  });

  test("is left out where the VM is in that subnet, or has a default gateway already", () => {
    expect(placed({ to: "198.51.100.0/24" })).toEqual([]);
    expect(placed({ to: "0.0.0.0/0" })).toEqual([]);
  });

  test.each([
    { to, interface: "auto" },
    { to, interface: "nosuch" },
    { to, via: "172.16.0.1" },
    { to, via: "192.0.2.41" },
  ])("%j is refused, unless it is optional", (route) => {
    expect(refusalOf({ routes: [route] }, { interfaces: ELABORATE_INTERFACES })).toContain("the route to 10.1.0.0/16");
    expect(placed({ ...route, optional: true })).toEqual([]);
  });
});
