import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { TerraformStack, Testing } from "cdktf";
import { Datastore, Network, sh, Template, Vm, type GuestOs, type VmProps } from "../../lib";
import { BASE_PROPS, context, jsonOf, nic, stackOf, synth, vm, type Props } from "../support/fleet";

const templates = { windows2022: "windows_template", freebsd14: "freebsd14_template" };
const windows = (id: number, fields = {}) => vm(id, { custom_fields: { server_os: "windows2022" }, ...fields });
const withNics = (...nics: object[]) => ({
  interfaces: Object.fromEntries(nics.map((fields, index) => [index + 1, nic(`e${index}`, undefined, fields)])),
});
const vmsOf = (records: object[], props?: Props) =>
  synth(records, { templates, ...props }).resource.vsphere_virtual_machine;
const customized = (fields = {}, props?: Props) => vmsOf([windows(1, fields)], props)["vm-1"].clone.customize;
const corp = { name: "corp.example.org", user: "joiner" };

test("a template is all that a fleet needs, and its secrets are sensitive variables", () => {
  const json = synth([windows(1), windows(2)], { templates, guest: undefined });
  expect(json.resource.vsphere_virtual_machine["vm-1"].clone.customize.windows_options).toEqual({
    computer_name: "vm1",
    workgroup: "WORKGROUP",
    time_zone: 90,
    admin_password: "${var.windows_admin_password}",
    product_key: "${var.windows_product_key}",
  });
  expect(json.variable.windows_admin_password).toMatchObject({ sensitive: true, default: "" });
  expect(json.data.cloudinit_config).toBeUndefined();
});

test.each([
  "Microsoft Windows Server 2022 (64-bit)",
  "windows2019srv_64Guest",
  "windows-server-2025",
  "win2019",
  "WinSrv2022",
  "winserver-2016",
  "W2K22",
  "ws2022",
])("%s is Windows", (os) => {
  expect(customized({}, { templates: { windows2022: { name: "t", os } } })).toBeDefined();
});

test.each(["darwin23", "winter", "aws2023"])("%s is not", (os) => {
  expect(() => customized({}, { templates: { windows2022: { name: "t", os } } })).toThrow("is none of");
});

test("a GuestOs of one's own for Windows, and an adopted VM, are not customized", () => {
  const own: GuestOs = {
    name: "windows",
    matches: (os) => os.startsWith("windows"),
    setUp: () => ({ network: {}, cloudConfig: {}, script: sh`#!ps1` }),
  };
  const guest = {
    byOs: {
      windows: {
        users: [{ name: "admin", passwordHash: `$6$s$${"a".repeat(86)}` }],
        sshd: { passwordAuthentication: true },
      },
    },
  };
  const record = windows(1, { name: "a-name-that-is-much-too-long" });
  for (const props of [{ operatingSystems: [own] }, { templates: { windows2022: { name: "t", os: own } } }]) {
    const { clone, extra_config } = vmsOf([record], { ...props, guest })["vm-1"];
    expect(clone.customize).toBeUndefined();
    expect(extra_config).toHaveProperty(["guestinfo.userdata"]);
  }
  const adopted = synth([record], { templates, adopt: [1] });
  expect(adopted.resource.vsphere_virtual_machine["vm-1"].clone.customize).toBeUndefined();
  expect(adopted.variable.windows_admin_password).toBeUndefined();
});

test("Windows settings change nothing for other guests, nor theirs for Windows", () => {
  const records = [windows(1), vm(2)];
  const [before, { guest }] = [vmsOf(records), BASE_PROPS];
  expect(vmsOf(records, { windows: { domain: corp } })["vm-2"]).toEqual(before["vm-2"]);
  expect(vmsOf(records, { guest: { ...guest, packages: ["vim"] } })["vm-1"]).toEqual(before["vm-1"]);
});

test("byOs reaches Windows by version, and perVm's workgroup replaces the fleet's domain", () => {
  const byOs = {
    windows: { timezone: "Asia/Tokyo" },
    windows2022: { hostname: "short" },
    windows2019: { hostname: "x" },
  };
  const props = {
    guest: { byOs },
    windows: { domain: corp, timeoutMinutes: 5 },
    perVm: () => ({ windows: { workgroup: "LAB" } }),
  };
  const { timeout, windows_options } = customized({}, props);
  expect({ timeout, ...windows_options }).toMatchObject({
    timeout: 5,
    computer_name: "short",
    time_zone: 235,
    workgroup: "LAB",
  });
  expect(windows_options.join_domain).toBeUndefined();
});

test.each([
  ["UTC", 90],
  ["Europe/London", 85],
  ["Europe/Dublin", 85],
  ["Europe/Zurich", 110],
  ["America/Toronto", 35],
  ["America/Mexico_City", 33],
  ["Australia/Melbourne", 255],
])("%s has the index %d", (timezone, index) => {
  expect(customized(context({ guest: { timezone } })).windows_options.time_zone).toBe(index);
});

const ip = "192.0.2.5/24";
const NETWORKS: [string, object, Props?][] = [
  ["the alias 192.0.2.6/24", withNics({ ip: [ip, "192.0.2.6/24"] })],
  ["the alias 2001:db8::6/64", withNics({ ip: ["2001:db8::5/64", "2001:db8::6/64"] })],
  ["the route to 10.0.0.0/8", withNics({ ip }), { guest: { routes: [{ to: "10.0.0.0/8" }] } }],
  ["VLAN 7", { interfaces: { 1: nic("e0"), 2: { name: "e0.7", parent: "e0", ip } } }],
  ["the MTU 9000", withNics({ ip, mtu: 9000 })],
  ["DHCP beside 192.0.2.5/24", withNics({ ip: [ip, "dhcp"] })],
  ["drops the gateway fe80::1", withNics({ ip: "2001:db8::5/64", gateway6: "fe80::1" })],
  ["192.0.2.1 to e1 too", withNics({ ip, gateway: "192.0.2.1" }, { ip: "192.0.2.6/24" })],
  ["it has 4 NICs", withNics({ ip }, {}, {}, {})],
];

test.each(NETWORKS.map(([message, fields, props]) => ({ message, fields, props })))(
  "refuses $message, unless the network is finished by hand",
  ({ message, fields, props }) => {
    expect(() => customized(fields, props)).toThrow(message);
    expect(() => customized(fields, props)).toThrow("windows.finishNetworkByHand");
    expect(customized(fields, { ...props, windows: { finishNetworkByHand: true } })).toBeDefined();
  },
);

test("four NICs may all use DHCP, and get no static address that could shift", () => {
  expect(customized(withNics({}, {}, {}, {})).network_interface).toHaveLength(4);
  const byHand = customized(withNics({ ip }, {}, {}, {}), { windows: { finishNetworkByHand: true } });
  expect(JSON.stringify(byHand)).not.toContain("192.0.2.5");
});

test.each<[string, object, any?]>([
  ["would cut the computer name sixteen-letters1 to 15", { name: "sixteen-letters1.example.org" }],
  ["is all digits", { name: "1234" }],
  ["is that of its workgroup", { name: "workgroup" }],
  ["yields no computer name", { name: "サーバ" }],
  ["no time zone like Pacific/Chatham", context({ guest: { timezone: "Pacific/Chatham" } })],
  ["cannot find the domain corp.example.org", withNics({ ip }), { windows: { domain: corp } }],
  ["byOs gives Windows `packages`", {}, { guest: { byOs: { windows: { packages: ["a"] } } } }],
  ["both a workgroup and a domain", {}, { windows: { workgroup: "A", domain: corp } }],
  ["longer than 260", {}, { windows: { firstLogonCommands: ["a".repeat(261)] } }],
  ["one line", {}, { perVm: () => ({ windows: { firstLogonCommands: ["a\nb"] } }) }],
  ["Did you mean workgroup?", {}, { windows: { workGroup: "A" } }],
])("refuses with %j", (message, fields, props = {}) => {
  expect(() => customized(fields, props)).toThrow(message);
});

test.each<any>([
  { adminPassword: "Hunter-2" },
  { adminPasswordVariable: "Hunter-2" },
  { productKey: "Hunter-2" },
  { domain: { ...corp, password: "Hunter-2" } },
])("a secret in %j is refused, and not repeated", (settings) => {
  expect(() => customized({}, { windows: settings })).toThrow(/TF_VAR_windows_|name of a variable/);
  expect(() => customized({}, { windows: settings })).not.toThrow("Hunter-2");
});

describe("a computer name", () => {
  const twins = [windows(1, { name: "web.a.example.org" }), windows(2, { name: "WEB.b.example.org" })];

  test("stays with the VM that had it, or with an adopted one", () => {
    const skipped = (more: Props) =>
      stackOf(twins, { templates, options: { onInvalid: "skip" }, ...more }).fleet.skipped;
    expect(skipped({})).toMatchObject([{ id: 2 }]);
    expect(skipped({ adopt: [2] })).toMatchObject([{ id: 1 }]);
    expect(() => vmsOf(twins)).toThrow(
      "web.a.example.org (VM 1) has the computer name web too, in the workgroup WORKGROUP",
    );
  });

  test("may repeat in another domain", () => {
    const perVm = ({ id }) => ({ windows: { domain: { ...corp, name: `d${id}.example.org` } } });
    expect(Object.keys(vmsOf(twins, { perVm }))).toEqual(["vm-1", "vm-2"]);
  });
});

describe("a lone Vm", () => {
  function lone(...each: Partial<VmProps>[]) {
    const stack = new TerraformStack(Testing.app(), "own");
    new VsphereProvider(stack, "vsphere", { user: "u", password: "p" });
    const common = {
      name: "box",
      compute: { resourcePoolId: "pool" },
      datastore: Datastore.fromId("store"),
      template: Template.fromAttributes({ templateId: "t", guestId: "windows2019srv_64Guest", os: "windows2019" }),
      cpus: 1,
      memoryMiB: 1024,
      disks: [{ sizeGiB: 10 }],
      interfaces: [{ name: "e0", network: Network.fromId("network"), addresses: [ip], gateway4: "192.0.2.1" }],
    };
    each.forEach((props, index) => new Vm(stack, `box${index}`, { ...common, ...props }));
    return jsonOf(stack);
  }

  test("is customized too", () => {
    const json = lone({ windows: { workgroup: "LAB", adminPasswordVariable: "windows_box" } });
    expect(json.resource.vsphere_virtual_machine.box0.clone.customize).toMatchObject({
      ipv4_gateway: "192.0.2.1",
      network_interface: [{ ipv4_address: "192.0.2.5", ipv4_netmask: 24 }],
      windows_options: { computer_name: "box", workgroup: "LAB", admin_password: "${var.windows_box}" },
    });
    expect(json.variable.windows_box.sensitive).toBe(true);
  });

  test("is refused a name in use, a gateway outside its subnet and a password", () => {
    expect(() => lone({}, { name: "box.example.org" })).toThrow("own/box0 has the computer name box too");
    const interfaces = [{ name: "e0", network: Network.fromId("network"), addresses: [ip], gateway4: "192.0.3.1" }];
    expect(() => lone({ interfaces })).toThrow("drops the gateway 192.0.3.1");
    expect(() => lone({ windows: { password: "x" } as any })).toThrow("TF_VAR_windows_admin_password");
  });
});
