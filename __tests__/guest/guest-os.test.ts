import { GuestOs, sh, Shell, type GuestSettings } from "../../lib/guest";
import { recognize } from "../../lib/guest/os-spelling";
import { GuestRenderer } from "../../lib/guest/renderer";
import { ADMIN, FRONT, hostWith, PASSWORD_HASH, refusalOf, renderGuest } from "../support/guests";

test.each([
  ["freebsd", ["freebsd14", "FreeBSD 14.3", "freebsd-15-0", "fbsd13", "freebsd14_64Guest"]],
  ["ubuntu", ["ubuntu-24-04", "Ubuntu 22.04 LTS", "ubuntu2404", "noble"]],
  ["debian", ["debian12", "Debian GNU/Linux 13", "bookworm"]],
  ["rocky", ["rocky9", "Rocky Linux 10", "rockylinux-8"]],
  ["almalinux", ["AlmaLinux 9.4", "alma9"]],
  ["rhel", ["rhel9", "Red Hat Enterprise Linux 9", "el8"]],
  [undefined, ["", "openbsd7", "palma", "hotel9", "linux"]],
])("%s is recognized from %j", (name, spellings) => {
  for (const spelling of spellings) expect(recognize(spelling, Object.values(GuestOs))?.name).toBe(name);
});

test("an OS that cannot be recognized can be stated", () => {
  expect(refusalOf({}, { os: "golden" })).toContain('OS "golden" is none of freebsd, ubuntu');
  for (const os of ["rocky9", GuestOs.rocky]) {
    expect(renderGuest({ packages: ["a"] }, { os: "golden" }, { os }).script).toContain("dnf -y install");
  }
});

describe("byOs", () => {
  const keys = ["ubuntu-24-04-minimal", "Ubuntu 24.04", "ubuntu24", "ubuntu", "ubuntu22", "el", "linux", "rocky"];
  const byOs = Object.fromEntries(keys.map((key) => [key, { commands: [key] }]));

  test.each([
    ["ubuntu2404", ["linux", "ubuntu", "ubuntu24", "Ubuntu 24.04"]],
    ["ubuntu-24-04-minimal", ["linux", "ubuntu", "ubuntu24", "Ubuntu 24.04", "ubuntu-24-04-minimal"]],
    ["ubuntu-amd64", ["linux", "ubuntu"]],
    ["Rocky Linux 9", ["linux", "el", "rocky"]],
    ["alma9", ["linux", "el"]],
    ["freebsd14", []],
  ])("%s gets %j, in that order", (os, expected) => {
    const overrides = [{ source: "perVm", settings: { commands: ["vm"] } }];
    const { settings } = renderGuest({ commands: ["fleet"], byOs }, { os }, { overrides }).guest;
    expect(settings.commands).toEqual(["fleet", ...expected, "vm"]);
  });

  test.each([
    ["rocky9", ["el", "el9", "rocky"]],
    ["rhel8", ["el", "el8", "Red Hat Enterprise Linux"]],
    ["debian12", ["bookworm"]],
    ["trixie", ["debian13"]],
    ["noble", ["Ubuntu 24.04 LTS"]],
    ["ubuntu-22-04", []],
    ["FreeBSD 14.3", ["fbsd14"]],
  ])("%s gets %j, however either is spelled", (os, expected) => {
    const names = "rocky,el9,el8,el,Red Hat Enterprise Linux,bookworm,debian13,Ubuntu 24.04 LTS,fbsd14".split(",");
    const byOs = Object.fromEntries(names.map((key) => [key, { commands: [key] }]));
    expect(renderGuest({ commands: [], byOs }, { os }).guest.settings.commands).toEqual(expected);
  });

  test("a key that names no OS is refused", () => {
    expect(refusalOf({ byOs: { ubunut: {} } })).toContain('byOs has "ubunut"');
  });
});

test("FreeBSD refuses what only Linux can do", () => {
  const interfaces = [{ ...FRONT, dhcp6: true }];
  const users = [{ ...ADMIN, passwordHash: `$y$j9T$salt$${PASSWORD_HASH.slice(-43)}` }];
  expect(refusalOf({ users }, { interfaces })).toMatch(/yescrypt[^]*interface front uses DHCPv6/);
  expect(refusalOf({ users }, { interfaces, os: "debian" })).toBe("");
});

test.each([
  ["operator", ["freebsd14", "rocky9"]],
  ["backup", ["debian12", "ubuntu2404"]],
  ["admin", []],
])("a login named %s is refused on %j, which have such an account already", (name, expected) => {
  const isRefused = (os: string) => refusalOf({ users: [{ ...ADMIN, name }] }, { os }).includes("is a system account");
  expect(["freebsd14", "debian12", "ubuntu2404", "rocky9"].filter(isRefused)).toEqual(expected);
});

test("a system account that is not to log in may be listed", () => {
  expect(refusalOf({ users: [ADMIN, { name: "www", sudo: false }] })).toBe("");
});

test.each(["freebsd14", "debian12"])("without a locale, %s keeps the template's", (os) => {
  expect(renderGuest({}, { os }).cloudConfig.locale).toBe("false");
});

describe("a user's own GuestOs", () => {
  const alpine: GuestOs = {
    name: "alpine",
    families: ["linux"],
    matches: (spelling) => /alpine/i.test(spelling),
    check: ({ settings }) => (settings.locale ? ["locale is not for musl."] : []),
    setUp: ({ settings }) => ({
      network: { version: 1 },
      cloudConfig: { runcmd: ["own"] },
      script: sh`
        #!/bin/sh
        apk add ${settings.packages}
      `,
    }),
  };
  const render = (settings: GuestSettings, os = alpine) =>
    new GuestRenderer({ users: [ADMIN], byOs: { alpine3: settings } }, [os]).render(hostWith({ os: "Alpine 3.20" }));

  test("gets the merged settings, and the names and extra cloud-config are added for it", () => {
    expect(render({ packages: ["vim"], cloudConfig: { runcmd: ["extra"] } })).toMatchObject({
      payload: {
        metadata: '{"instance-id":"netbox-7","local-hostname":"web1.example.org","network":{"version":1}}',
        parts: [
          { content: '#cloud-config\nhostname: "web1"\nfqdn: "web1.example.org"\nruncmd:\n  - "own"\n  - "extra"\n' },
          { content: "#!/bin/sh\napk add vim\n" },
        ],
      },
    });
  });

  test("can refuse a guest, and is held to ASCII", () => {
    expect(render({ locale: "C" })).toEqual({ problems: [{ message: "locale is not for musl." }] });
    const setUp = () => ({ network: {}, cloudConfig: {}, script: Shell.verbatim("echo é") });
    expect(render({}, { ...alpine, setUp })).toEqual({ problems: [{ message: expect.stringContaining("ASCII") }] });
  });

  test("that names the host itself does not repeat the key", () => {
    const setUp = () => ({ network: {}, cloudConfig: { hostname: "own" } });
    const parts = [{ content: '#cloud-config\nfqdn: "web1.example.org"\nhostname: "own"\n' }];
    expect(render({}, { ...alpine, setUp })).toMatchObject({ payload: { parts } });
  });
});
