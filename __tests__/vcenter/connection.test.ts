import { resolveSettings } from "../../lib/vcenter/connection";

const env = { VSPHERE_SERVER: "vcenter.example.org", VSPHERE_USER: "reader", VSPHERE_PASSWORD: "a password" };
const settings = (more: object) => resolveSettings({ env: { ...env, ...more } });

test.each([
  ["vcenter.example.org:8443", "vcenter.example.org:8443"],
  [" https://VCenter.example.org/sdk\r", "vcenter.example.org"],
  ["https://vcenter.example.org/ui/app/home", "vcenter.example.org"],
  ["[2001:db8::1]", "[2001:db8::1]"],
])("the server %j is %s", (VSPHERE_SERVER, server) => {
  expect(settings({ VSPHERE_SERVER }).server).toBe(server);
});

test.each([
  [{ VSPHERE_USER: "", VSPHERE_PASSWORD: undefined }, "Set VSPHERE_USER and VSPHERE_PASSWORD"],
  [{ VSPHERE_SERVER: "reader:secret@vcenter.example.org" }, /^vCenter's address holds a login\. (?!.*secret)/],
  [{ VSPHERE_SERVER: "http://vcenter.example.org" }, "is not a host name"],
  [{ VSPHERE_ALLOW_UNVERIFIED_SSL: "no" }, "neither true nor false"],
])("%j is refused", (more, message) => {
  expect(() => settings(more)).toThrow(message);
});

test("certificates are verified unless the provider is told not to", () => {
  const checks = (VSPHERE_ALLOW_UNVERIFIED_SSL?: string) =>
    settings({ VSPHERE_ALLOW_UNVERIFIED_SSL }).tls.rejectUnauthorized !== false;
  expect([undefined, "", "false", "0", "true", "1"].map(checks)).toEqual([true, true, true, true, false, false]);
});
