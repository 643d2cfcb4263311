import { generateKeyPairSync } from "node:crypto";
import { GuestRenderer } from "../../lib/guest/renderer";
import { ADMIN, hostWith, PASSWORD_HASH, refusalOf, renderGuest } from "../support/guests";
import { SSH_KEY } from "../support/ssh-key";

const overriding = (...layers: unknown[]) => ({ overrides: layers.map((settings) => ({ source: "perVm", settings })) });
const merged = (defaults: object, ...layers: unknown[]) =>
  renderGuest(defaults, {}, overriding(...layers)).guest.settings;

function keyOf(type: string, ...fields: Buffer[]) {
  const prefixed = [Buffer.from(type), ...fields].flatMap((field) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(field.length);
    return [length, field];
  });
  return `${type} ${Buffer.concat(prefixed).toString("base64")}`;
}

test("a name and a key are enough for an administrator", () => {
  const common = { name: "admin", sudo: "ALL=(ALL) NOPASSWD:ALL", lock_passwd: true, ssh_authorized_keys: [SSH_KEY] };
  expect(renderGuest().cloudConfig.users).toEqual([{ ...common, shell: "/bin/sh" }]);
  expect(renderGuest({}, { os: "ubuntu" }).cloudConfig.users).toEqual([
    { ...common, shell: "/bin/bash", groups: "admin", primary_group: "admin" },
  ]);
});

test("a password hash is kept unlocked, and FreeBSD's missing groups are created first", () => {
  const { cloudConfig } = renderGuest({ users: [{ ...ADMIN, passwordHash: PASSWORD_HASH, groups: ["wheel", "ops"] }] });
  expect(cloudConfig.groups).toEqual(["ops"]);
  expect(cloudConfig.users[0]).toMatchObject({ hashed_passwd: PASSWORD_HASH, lock_passwd: false, groups: "wheel,ops" });
});

test("time and locale go to cloud-init's modules", () => {
  const settings = { timezone: "Asia/Kolkata", ntpServers: ["192.0.2.123"], locale: "sv_SE.UTF-8" };
  expect(renderGuest(settings).cloudConfig).toMatchObject({
    timezone: "Asia/Kolkata",
    ntp: { enabled: true, servers: ["192.0.2.123"] },
    locale: "sv_SE.UTF-8",
  });
});

describe("merging", () => {
  test("values are replaced, but not by undefined; packages and commands add up", () => {
    const fleet = { keyboard: "us", locale: "C", nameservers: ["192.0.2.1"], packages: ["a", "b"], commands: ["one"] };
    const vm = { keyboard: "se", locale: undefined, nameservers: ["::1"], packages: ["b", "c"], commands: ["two"] };
    expect(merged(fleet, null, vm)).toMatchObject({
      ...vm,
      locale: "C",
      packages: ["a", "b", "c"],
      commands: ["one", "two"],
    });
  });

  test("users merge by name, files by path, and sshd's options by keyword", () => {
    const settings = merged(
      {
        files: [{ path: "/a", content: "1", mode: "0600" }],
        sshd: { port: 2, options: { MaxAuthTries: 1, UseDNS: true } },
      },
      { users: [{ name: "admin", groups: ["x"] }, { name: "bob" }], files: [{ path: "/a", content: "2" }] },
      { sshd: { forwarding: true, options: { maxauthtries: 2 } } },
    );
    expect(settings).toEqual({
      users: [{ ...ADMIN, groups: ["x"] }, { name: "bob" }],
      files: [{ path: "/a", content: "2" }],
      sshd: { port: 2, forwarding: true, options: { maxauthtries: 2, UseDNS: true } },
    });
  });

  test("`replace` discards what came before", () => {
    const bob = { ...ADMIN, name: "bob" };
    expect(merged({ packages: ["a"] }, { replace: ["users", "packages"], users: [bob] })).toEqual({ users: [bob] });
  });

  test("extra cloud-config joins the library's own, in one part", () => {
    const { payload, cloudConfig, cloudConfigText } = renderGuest(
      { files: [{ path: "/a", content: "" }], cloudConfig: { write_files: [{ path: "/b" }], apt: { x: 1, y: [1] } } },
      {},
      overriding({ cloudConfig: { apt: { x: 2, y: [2] } } }),
    );
    expect(payload.parts.map(({ contentType }) => contentType)).toEqual(["text/cloud-config", "text/x-shellscript"]);
    expect(cloudConfigText).toMatch(/^#cloud-config\n/);
    expect(cloudConfig).toMatchObject({ write_files: [{ path: "/a" }, { path: "/b" }], apt: { x: 2, y: [1, 2] } });
  });

  test("one VM's overrides do not reach the next", () => {
    const renderer = new GuestRenderer({ users: [ADMIN], packages: ["a"] });
    const before = renderer.render(hostWith());
    renderer.render(hostWith(), overriding({ packages: ["b"], users: [{ name: "admin", groups: ["x"] }] }));
    expect(renderer.render(hostWith())).toEqual(before);
  });

  test("allowFromNetBox limits a config context, and not the callback", () => {
    const settings = { domain: "example.net", commands: ["id"], replace: ["sshd"] };
    const fleet = { allowFromNetBox: ["domain"] };
    expect(refusalOf(fleet, {}, { overrides: [{ source: "the config context", settings, fromNetBox: true }] })).toMatch(
      /^ {2}the config context\n {4}commands may not be set from NetBox.*\n {4}sshd may not be set from NetBox.*$/,
    );
    expect(refusalOf(fleet, {}, overriding(settings))).toBe("");
  });
});

describe("a lock-out", () => {
  const password = { name: "admin", passwordHash: PASSWORD_HASH };
  const root = { ...ADMIN, name: "root" };

  test.each([
    [{ users: [] }, "nobody could log in, as there are none"],
    [{ users: [password] }, "admin has no sshKeys"],
    [{ users: [{ name: "admin", sshKeys: [`command="backup",no-pty ${SSH_KEY}`] }] }, "no sshKeys that give a shell"],
    [{ users: [{ ...ADMIN, shell: "/sbin/nologin" }] }, "admin has no login shell"],
    [{ users: [root] }, "root is kept out"],
    [{ users: [{ ...ADMIN, sudo: false }] }, "nobody who can log in has sudo"],
    [{ users: [{ ...ADMIN, sudo: "password" }] }, "but no passwordHash"],
    [{ users: [ADMIN, { ...password, name: "root" }] }, "Set lockRoot: false"],
    [{ sshd: { allowUsers: ["bob"] } }, "admin is not in sshd.allowUsers"],
    [{ sshd: { allowGroups: ["wheel"] } }, "admin is in none of sshd.allowGroups"],
    [
      { users: [{ ...root, groups: ["ssh"] }], sshd: { permitRootLogin: true, allowGroups: ["ssh", "root"] } },
      "root is kept out unless sshd.allowGroups has root and wheel",
    ],
    [
      { users: [password], sshd: { passwordAuthentication: true, options: { AuthenticationMethods: "publickey" } } },
      "no password that sshd accepts",
    ],
    [{ sshd: { addressFamily: "inet6" } }, "this VM has no IPv6 address"],
    [{ sshd: { listenOn: ["vmx9"] } }, 'sshd.listenOn has "vmx9"'],
    [{ sshd: { listenOn: ["192.0.2.99"] } }, 'sshd.listenOn has "192.0.2.99"'],
    [{ sshd: { options: { PubkeyAuthentication: false } } }, "PubkeyAuthentication could leave nobody"],
    [{ sshd: { options: { denyusers: "admin" } } }, "Use sshd.allowUsers"],
  ])("is refused: %#", (settings, message) => {
    expect(refusalOf(settings)).toContain(message);
  });

  test.each([
    { users: [password], sshd: { passwordAuthentication: true } },
    { users: [root], sshd: { permitRootLogin: true } },
    { users: [root], sshd: { permitRootLogin: true, allowGroups: ["root", "wheel"] } },
    {
      users: [password],
      sshd: { passwordAuthentication: true, options: { AuthenticationMethods: "publickey password" } },
    },
    { users: [{ ...ADMIN, sudo: false }], lockRoot: false },
    { users: [{ ...ADMIN, groups: ["wheel"] }], sshd: { allowGroups: ["wheel"], listenOn: ["192.0.2.41"] } },
  ])("is not suspected where there is a way in: %#", (settings) => {
    expect(refusalOf(settings)).toBe("");
  });
});

describe("secrets", () => {
  const privateKey = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }).toString();

  test.each([
    ["users[0].passwordHash is no password hash", { users: [{ ...ADMIN, passwordHash: "hunter2" }] }],
    ["users[0].passwordHash is no password hash", { users: [{ ...ADMIN, passwordHash: "$6$hunter2$short" }] }],
    ['users[0] has no setting "password". A plain-text', { users: [{ ...ADMIN, password: "hunter2" }] }],
    ["cloudConfig.password is not allowed", { cloudConfig: { password: "hunter2" } }],
    ["cloudConfig.chpasswd is not allowed", { cloudConfig: { chpasswd: { list: "root:hunter2" } } }],
    [
      "users[0].plain_text_passwd is not allowed",
      { cloudConfig: { users: [{ name: "a", plain_text_passwd: "hunter2" }] } },
    ],
    ["users[0].sshKeys[0] holds a private key", { users: [{ name: "a", sshKeys: [privateKey] }] }],
    ["files[0].content holds a private key", { files: [{ path: "/a", content: privateKey }] }],
    ["domain holds a private key", { domain: privateKey }],
    ["packageProxy must be like", { packageProxy: "user:hunter2@proxy" }],
  ])("%s, and the message does not show it", (message, settings) => {
    const refusal = refusalOf(settings);
    expect(refusal).toContain(message);
    expect(refusal).not.toMatch(/hunter2|MC4CAQ/);
  });
});

describe("public keys", () => {
  const refusalOfKey = (key: string) => refusalOf({ users: [ADMIN, { name: "bob", sshKeys: [key] }] });

  test.each([
    ["a file's last newline", `${SSH_KEY}\r\n`],
    ["a byte-order mark", `\uFEFF${SSH_KEY}`],
    ["options", `from="192.0.2.0/24",environment="A=b c" ${SSH_KEY} é`],
    ["RSA", keyOf("ssh-rsa", Buffer.from([1, 0, 1]), Buffer.alloc(257))],
    ["ECDSA", keyOf("ecdsa-sha2-nistp256", Buffer.from("nistp256"), Buffer.alloc(65))],
    ["a security key", keyOf("sk-ssh-ed25519@openssh.com", Buffer.alloc(32), Buffer.from("ssh:"))],
  ])("one with %s is accepted", (_, key) => {
    expect(refusalOfKey(key)).toBe("");
  });

  test.each([
    ["ssh-ed25519 AAAA…", "is not one OpenSSH public key"],
    [`${SSH_KEY}\n${SSH_KEY}`, "is not one OpenSSH public key"],
    [`key: ${SSH_KEY}`, "is not one OpenSSH public key"],
    [SSH_KEY.slice(0, 60), "is a damaged or shortened"],
    [SSH_KEY.replace("ed25519", "rsa"), "is a damaged or shortened"],
    [keyOf("ssh-dss", Buffer.alloc(8)), "is of a type that sshd does not accept"],
    [keyOf("ssh-rsa", Buffer.from([1, 0, 1]), Buffer.alloc(129)), "is an RSA key of under 2048 bits"],
  ])("a bad one is refused: %#", (key, message) => {
    expect(refusalOfKey(key)).toContain(`users[1].sshKeys[0] ${message}`);
  });
});

test.each([
  [{ timeZone: "UTC" }, 'has no setting "timeZone". Did you mean timezone?'],
  [{ timezone: "Europe/Stokholm" }, 'timezone is "Europe/Stokholm"'],
  [{ timezone: "Europe/STOCKHOLM" }, 'timezone is "Europe/STOCKHOLM"'],
  [{ packages: "vim" }, "packages: Invalid input: expected array, received string."],
  [{ packages: ["vim tmux", "-f"] }, 'packages[1] is "-f"'],
  [{ nameservers: ["ns.example.org"] }, "nameservers[0] is"],
  [{ routes: [{ to: "10.1.0.1/16" }] }, "a prefix without host bits"],
  [{ users: [ADMIN, ADMIN] }, 'users[1].name repeats "admin"'],
  [{ scripts: [{ name: "a", content: "echo" }] }, "scripts[0].content must start with"],
  [{ scripts: [{ name: "a", content: "#!/bin/sh\r\n" }] }, "Windows line endings"],
  [{ files: [{ path: "/a", content: "", mode: 0o644 }] }, "files[0].mode"],
  [{ commands: ["echo ${TfToken[TOKEN.1]}"] }, "commands[0] holds a cdktf token"],
  [{ cloudConfig: { a: [{ b: "#{TfToken[TOKEN.1]}" }] } }, "cloudConfig.a[0].b holds a cdktf token"],
  [{ cloudConfig: { a: -1.888154589708815e289 } }, "cloudConfig.a holds a cdktf token"],
  [{ commands: ["a\0"] }, "commands[0] holds a NUL"],
  [{ cloudConfig: { packages: ["vim"] } }, "would run before FreeBSD has a network"],
  [{ byOs: { debian: { locale: 1 } } }, "byOs.debian.locale"],
])("a mistake names its field: %j", (settings, message) => {
  expect(refusalOf(settings)).toContain(message);
});

test("a fault of the fleet's settings is reported once, and a fault of an override names its source", () => {
  const renderer = new GuestRenderer({ users: [ADMIN], domain: "a b" });
  expect(renderer.problems).toEqual([{ where: "guest settings", message: expect.stringMatching(/^domain is "a b"/) }]);
  expect(renderer.render(hostWith())).toEqual({ problems: [] });
  expect(refusalOf({}, {}, overriding("text"))).toMatch(/^ {2}perVm\n {4}guest: Invalid input: expected object/);
});
