import { gzipSync } from "node:zlib";
import { guestinfo } from "../../lib/guest/guestinfo";
import { FirstBootPayload, firstBootDifferences } from "../../lib/sync/first-boot";
import { debianFamily } from "../../templates/linux/debian";
import { enterpriseFamily } from "../../templates/linux/enterprise";
import { networkConfig } from "../../templates/linux/network-config";
import { wantedGrants } from "../../templates/sync/grants";
import { networkFacts } from "../../templates/sync/linux/network-facts";
import released from "../fixtures/guests-of-a469a3d.json";
import { ADMIN, ELABORATE_INTERFACES, ELABORATE_SETTINGS, FRONT, PASSWORD_HASH, renderGuest } from "../support/guests";

const readBack = (settings: object, host: object) =>
  FirstBootPayload.ofVm(guestinfo(renderGuest(settings, host).payload));

function differences(built: FirstBootPayload, settings: object, os: string) {
  const { payload, guest } = renderGuest(settings, { os });
  return firstBootDifferences(built.digests(), FirstBootPayload.of(payload).digests(), guest.settings);
}

describe.each(["freebsd14", "debian12", "rocky9"])("on %s", (os) => {
  const base = { ...ELABORATE_SETTINGS, sshd: {}, commands: ["echo 'a'\necho b"] };
  const built = readBack(base, { os });

  test.each([
    ["packages", { packages: ["zsh"] }],
    ["commands", { commands: ["echo 'a'\necho c"] }],
    ["files or scripts", { files: [] }],
    ["timezone", { timezone: "UTC" }],
    ["ntpServers", { ntpServers: ["192.0.2.123"] }],
    ["keyboard", { keyboard: "de" }],
    ["locale", { locale: "de_DE.UTF-8" }],
    ["upgradePackages", { upgradePackages: false }],
    ["packageProxy", { packageProxy: "http://other.example.org:3128" }],
    ["lockRoot", { lockRoot: false }],
    ["cloudConfig", { cloudConfig: { final_message: "other" } }],
  ])("a change of %s is one that no sync applies", (name, change) => {
    expect(differences(built, { ...base, ...change }, os)).toEqual([name]);
  });

  test("a change of users, sshd or the resolver is not", () => {
    const users = [...base.users!, { name: "more" }];
    expect(differences(built, { ...base, users, sshd: { port: 2200 }, nameservers: ["192.0.2.54"] }, os)).toEqual([]);
  });
});

describe.each(Object.entries(released))(
  "of a guest that a469a3d built on %s",
  (name, { record, settings, extraConfig }) => {
    const built = FirstBootPayload.ofVm(extraConfig);
    const os = record.custom_fields.server_os;

    test("the keys that it was given are known, and today's scripts make no setting differ", () => {
      expect(built.toFirstBoot(settings).grants).toEqual(wantedGrants(settings));
      expect(differences(built, settings, os)).toEqual([]);
      expect(differences(built, { ...settings, packages: ["other"] }, os)).toEqual(["packages"]);
    });

    if (name === "freebsd") return;
    test("its network is read as today's", () => {
      const { guest } = renderGuest(settings, { os, interfaces: [{ ...FRONT, name: "vmx1" }] });
      const facts = built.toFirstBoot(settings).network;
      expect(facts).toContain("vmx1 routes to 0.0.0.0/0 via 192.0.2.1");
      expect(facts).toEqual(networkFacts(networkConfig(guest, name === "rocky" ? enterpriseFamily : debianFamily)));
    });
  },
);

test("a user's grants, and sshd's port, are read back", () => {
  const built = readBack(ELABORATE_SETTINGS, { os: "debian12", interfaces: ELABORATE_INTERFACES });
  expect(built.sshPort).toBe(2222);
  expect(built.toFirstBoot({}).grants.filter((grant) => !grant.includes(" admin "))).toEqual([
    ...[
      "user ops ops",
      "group ops wheel",
      "group ops deploy",
      "sudo ops ALL=(ALL) ALL",
      `password ops ${PASSWORD_HASH}`,
    ],
    ...["user app app", "shell app /usr/sbin/nologin"],
  ]);
});

test("users of the site's own cloud-config are not ours to take away", () => {
  const settings = {
    cloudConfig: { users: [{ name: "theirs", lock_passwd: true, ssh_authorized_keys: ADMIN.sshKeys }] },
  };
  expect(readBack(settings, {}).toFirstBoot(settings).grants).toEqual(wantedGrants({ users: [ADMIN] }));
});

test("guestinfo that a guest has overwritten gives no grants, and no error", () => {
  const forged = '\r\n\r\n#cloud-config\nusers: [{name: a, lock_passwd: true, sudo: "x\\nkey root y"}]';
  for (const userData of ["---", gzipSync("\r\n\r\n#: [").toString("base64"), gzipSync(forged).toString("base64")]) {
    const built = FirstBootPayload.ofVm({
      "guestinfo.userdata": userData,
      "guestinfo.metadata": btoa('{"network":{"version":1}}'),
    });
    expect(built.toFirstBoot({})).toEqual({ grants: [], network: [] });
  }
});

test.each([
  ["debian12", debianFamily],
  ["rocky9", enterpriseFamily],
])("the network of a %s guest that was just built is read back as it is wanted", (os, family) => {
  const { guest, payload } = renderGuest(ELABORATE_SETTINGS, { os, interfaces: ELABORATE_INTERFACES });
  expect(FirstBootPayload.of(payload).toFirstBoot({}).network).toEqual(networkFacts(networkConfig(guest, family)));
});
