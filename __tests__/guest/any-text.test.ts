import fc from "fast-check";
import { quote } from "../../templates/shell";
import { awkwardText } from "../support/awkward-text";
import { ADMIN, FRONT, refusalOf, renderGuest } from "../support/guests";
import { ScratchFreeBsd } from "../support/scratch-guest";
import { SSH_KEY } from "../support/ssh-key";

const texts = fc.sample(fc.oneof(awkwardText, fc.stringMatching(/^[a-z][a-z0-9._-]{0,5}$/)), 40);
const everything = texts.join("");

test("names from NetBox reach the log unchanged, commands their shell, and rc.conf gets none of it", () => {
  const commands = texts.slice(0, 10).map((text) => `printf '%s\\000' '${text.replaceAll("'", `'\\''`)}' >>/var/texts`);
  const guest = new ScratchFreeBsd(
    { commands, hostname: "web1" },
    { name: everything, os: `freebsd ${everything}`, interfaces: [{ ...FRONT, name: everything }] },
  );
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.log).toContain(` setting up ${everything} as freebsd ${everything}\n`);
  expect(guest.log).toContain(` interface ${everything} is vmx0\n`);
  expect(guest.read("var/texts")).toBe(texts.slice(0, 10).join("\0") + "\0");
  expect(guest.read("etc/rc.conf")).toMatch(/^(\w+="[\w ./]*"\n)+$/);
});

test("free text arrives unchanged through YAML", () => {
  for (const text of texts) {
    const { cloudConfig } = renderGuest({
      files: [{ path: "/a", content: text }],
      scripts: [{ name: "a", content: `#!/bin/sh\n${text}` }],
      cloudConfig: { extra: { [text]: [text] } },
    });
    expect(cloudConfig.write_files.map(({ content }: any) => content)).toEqual([text, `#!/bin/sh\n${text}`]);
    expect(cloudConfig.extra).toEqual({ [text]: [text] });
  }
});

const user = (fields: object) => ({ users: [ADMIN, { name: "bob", ...fields }] });
const file = (fields: object) => ({ files: [{ path: "/a", content: "", ...fields }] });

/** For each restricted field: what surrounds the text to make it plausible, and the settings that hold the result. */
const FIELDS: [field: string, plausible: string, settings: (value: string) => object][] = [
  ["users[1].name", "@", (name) => user({ name })],
  ["users[1].groups[0]", "@", (group) => user({ groups: [group] })],
  ["users[1].shell", "@", (shell) => user({ shell })],
  ["users[1].sshKeys[0]", `${SSH_KEY.replace("@", " ")} @.`, (key) => user({ sshKeys: [key] })],
  ["hostname", "@", (hostname) => ({ hostname })],
  ["domain", "@", (domain) => ({ hostname: "a", domain })],
  ["keyboard", "@", (keyboard) => ({ keyboard })],
  ["locale", "@", (locale) => ({ locale })],
  ["timezone", "@", (timezone) => ({ timezone })],
  ["ntpServers[0]", "@", (server) => ({ ntpServers: [server] })],
  ["nameservers[0]", "@", (server) => ({ nameservers: [server] })],
  ["searchDomains[0]", "@", (domain) => ({ nameservers: ["::1"], searchDomains: [domain] })],
  ["routes[0].to", "@", (to) => ({ routes: [{ to }] })],
  ["routes[0].via", "@", (via) => ({ routes: [{ to: "10.0.0.0/8", via }] })],
  ["packages[0]", "@", (name) => ({ packages: [name] })],
  ["packageProxy", "http://@", (packageProxy) => ({ packageProxy })],
  ["files[0].path", "/@", (path) => file({ path })],
  ["files[0].owner", "@", (owner) => file({ owner })],
  ["files[0].mode", "@", (mode) => file({ mode })],
  ["scripts[0].name", "@", (name) => ({ scripts: [{ name, content: "#!" }] })],
  ["sshd.allowUsers[0]", "@", (name) => ({ sshd: { allowUsers: [name, "admin"] } })],
  ["sshd.listenOn", "@", (entry) => ({ sshd: { listenOn: [entry] } })],
  ["sshd.options.Banner", "@", (Banner) => ({ sshd: { options: { Banner } } })],
  ["zfsCompression", "@", (zfsCompression) => ({ zfsCompression })],
];

test.each(FIELDS)("any text in %s is refused by that name, or is written out whole", (field, plausible, settings) => {
  for (const value of texts.map((text) => plausible.split("@").join(text))) {
    const refusal = refusalOf(settings(value));
    if (refusal) {
      expect(refusal).toContain(`  ${field} `);
      continue;
    }
    const { cloudConfig, script } = renderGuest(settings(value));
    const inYaml = JSON.stringify(cloudConfig).includes(JSON.stringify(value).slice(1, -1));
    const inShell = script.includes(quote(`x ${value}`).slice(3, -1));
    expect({ value, written: inYaml || inShell }).toEqual({ value, written: true });
  }
});

test("what is accepted for rc.conf, resolv.conf and sshd_config reads back the same", () => {
  const accepted = (settings: (text: string) => object) => texts.filter((text) => !refusalOf(settings(text)));
  const longest = (candidates: string[]) => candidates.toSorted((a, b) => b.length - a.length)[0]!;
  const keyboard = longest(accepted((text) => ({ keyboard: text })));
  const searchDomains = accepted((text) => ({ searchDomains: [text] }));
  const Banner = accepted((text) => ({ sshd: { options: { Banner: text } } })).join("");
  const hostname = searchDomains.join(".");
  expect(Banner).toMatch(/[$`'"\\]/);

  const guest = new ScratchFreeBsd({
    keyboard,
    hostname,
    searchDomains,
    nameservers: ["::1"],
    sshd: { options: { Banner } },
  });
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.rcConf).toMatchObject({ keymap: keyboard, hostname });
  expect(guest.read("etc/resolv.conf")).toContain(`search ${searchDomains.join(" ")}\n`);
  expect(guest.sshd("Banner")).toBe(Banner);
});

test("a name that cannot be written is refused", () => {
  expect(refusalOf({}, { name: "a${TfToken[x]}" })).toContain("name holds a cdktf token");
  expect(refusalOf({}, { interfaces: [{ ...FRONT, name: "a\0" }] })).toContain("name holds a NUL");
});
