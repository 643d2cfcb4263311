import { differingParts } from "../../lib/fingerprint-parts";
import type { GuestDefaults, Host } from "../../lib/guest";
import { mimeBoundary, mimeUserData } from "../../lib/guest/mime";
import { redactSecrets } from "../../lib/guest/redact";
import { GUEST_MATRIX } from "../support/guest-matrix";
import { ADMIN, FRONT, PASSWORD_HASH, renderGuest } from "../support/guests";

const part = (content: string) => ({ contentType: "text/x-shellscript", filename: "a.sh", content });

test("parts and metadata are printable ASCII", () => {
  for (const { payload } of GUEST_MATRIX) {
    for (const text of [payload.metadata, ...payload.parts.map(({ content }) => content)])
      expect(text).toMatch(/^[\n -~]+$/);
  }
});

test("the multipart document is laid out as the cloudinit provider's", () => {
  expect(mimeUserData([part("one\n")])).toBe(
    'Content-Type: multipart/mixed; boundary="MIMEBOUNDARY"\nMIME-Version: 1.0\r\n\r\n--MIMEBOUNDARY\r\n' +
      'Content-Disposition: attachment; filename="a.sh"\r\nContent-Transfer-Encoding: 7bit\r\n' +
      "Content-Type: text/x-shellscript\r\nMime-Version: 1.0\r\n\r\none\n\r\n--MIMEBOUNDARY--\r\n",
  );
});

test("the boundary is in no part", () => {
  expect(mimeBoundary([part("--MIMEBOUNDARY"), part("MIME1BOUNDARY")])).toBe("MIME2BOUNDARY");
});

test.each(["freebsd14", "debian12", "rocky9"])("redacting hides the secrets of a %s guest, and nothing else", (os) => {
  const text = ({ script, cloudConfigText }: ReturnType<typeof renderGuest>) => cloudConfigText + script;
  const users = [{ ...ADMIN, passwordHash: PASSWORD_HASH }];
  const secret = text(renderGuest({ users, packageProxy: "http://me:hunter2@proxy:3128" }, { os }));
  expect(redactSecrets(secret)).toBe(
    secret.replace(PASSWORD_HASH, "<password hash>").replaceAll("me:hunter2", "<credentials>"),
  );
  expect(redactSecrets(secret)).not.toMatch(/hunter2|saltsalt/);
});

describe("the fingerprint", () => {
  const of = (settings: GuestDefaults, host?: Partial<Host>) => renderGuest(settings, host).fingerprint;
  const changed = (settings: GuestDefaults, host?: Partial<Host>) =>
    of(settings, host)
      .split(" ")
      .filter((digest) => !of({}).includes(digest))
      .map((digest) => digest.replace(/=.*/, ""));

  test("stays this value in every release", () => {
    const today = of({ packages: ["vim"], sshd: { port: 2222 } });
    expect(today).toBe("name=53dc4d4999 network=9171d88e38_3bdfc02abb settings=645df17f2b");
    // The first release wrote only the first of the network's digests.
    expect(differingParts("name=53dc4d4999 network=9171d88e38 settings=645df17f2b", today)).toEqual([]);
  });

  test("says which input changed", () => {
    expect(changed({}, { name: "web2" })).toEqual(["name"]);
    expect(changed({ hostname: "web2" })).toEqual(["name"]);
    expect(changed({}, { interfaces: [{ ...FRONT, mtu: 9000 }] })).toEqual(["network"]);
    expect(changed({ routes: [{ to: "10.1.0.0/16" }] })).toEqual(["settings"]);
  });

  test("ignores the order of keys, absent values and what the guest is not told", () => {
    expect(of({ cloudConfig: { a: 1, b: 2 } })).toBe(of({ cloudConfig: { b: 2, a: 1 } }));
    const nic = { ...FRONT, dhcp4: false, routes: [], vlans: [], network: "another port group" };
    expect(changed({ locale: undefined }, { interfaces: [nic] })).toEqual([]);
  });

  test.each([
    (salt: string, hash: string) => `$6$rounds=5000$${salt.repeat(8)}$${hash.repeat(86)}`,
    (salt: string, hash: string) => `$2b$10$${salt.repeat(22)}${hash.repeat(31)}`,
  ])("follows a password's salt, but owes nothing to its hash: %#", (hashOf) => {
    const withHash = (salt: string, hash: string) => of({ users: [{ ...ADMIN, passwordHash: hashOf(salt, hash) }] });
    expect(withHash("a", "x")).toBe(withHash("a", "y"));
    expect(withHash("a", "x")).not.toBe(withHash("b", "x"));
  });

  test("owes nothing to a proxy's password", () => {
    expect(of({ packageProxy: "http://me:one@proxy" })).toBe(of({ packageProxy: "http://me:two@proxy" }));
  });
});
