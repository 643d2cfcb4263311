import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { debianRoot, newerDebianRoot } from "../../../rig/debian";
import { examine, runInRoot, type Examination, type Renderer } from "../../../rig/guest-tools";
import { attempt } from "../../../rig/run";
import { sh } from "../../../templates/shell";
import { awkwardText } from "../../support/awkward-text";
import { GUEST_MATRIX, VARIANTS } from "../../support/guest-matrix";
import { renderGuest } from "../../support/guests";
import { ScratchFreeBsd, ScratchLinux } from "../../support/scratch-guest";

const RENDERERS: Record<string, Renderer[]> = {
  freebsd14: [],
  "ubuntu-24-04": ["netplan"],
  debian12: ["netplan"],
  rocky9: ["network-manager", "sysconfig"],
};

const texts = [...fc.sample(awkwardText, 200), "no", "1:30", "\u0085", "\u2028", "a\n \n  b\n", "--MIMEBOUNDARY\n"];
const awkward = renderGuest({
  files: texts.map((content, index) => ({ path: `/${index}`, content })),
  commands: texts,
  cloudConfig: { rsyslog: { remotes: Object.fromEntries(texts.map((text) => [text, text])) } },
});

test("every script passes shellcheck", async () => {
  const folder = await mkdtemp(join(tmpdir(), "scripts-"));
  const paths = GUEST_MATRIX.map(({ os, variant }) => join(folder, `${os}-${variant}.sh`));
  await Promise.all(paths.map((path, index) => writeFile(path, GUEST_MATRIX[index]!.script)));
  const outcome = await attempt("shellcheck", ["--norc", ...paths]);
  await rm(folder, { recursive: true });
  expect(outcome).toEqual({ code: 0, stdout: "", stderr: "" });
});

describe.each([
  ["Debian 12", debianRoot],
  ["Debian 13", newerDebianRoot],
])("the tools of %s", (_, rootOf) => {
  let results: Examination[];
  const elaborate = (os: string) =>
    results[GUEST_MATRIX.findIndex((guest) => guest.os === os && guest.variant === "elaborate")]!.rendered;

  beforeAll(async () => {
    const invalid = renderGuest({ cloudConfig: { runcmd: "not a list" } });
    results = await examine(await rootOf(), [
      ...GUEST_MATRIX.map(({ os, payload }) => ({ payload, renderers: RENDERERS[os]! })),
      ...[awkward, invalid].map(({ payload }) => ({ payload, renderers: [] })),
    ]);
  });

  test.each(GUEST_MATRIX.map(({ os, variant }, index) => [os, variant, index] as const))(
    "cloud-init reads %s, %s, as it was written, and its schemas pass it",
    (_os, _variant, index) => {
      const { payload, cloudConfig } = GUEST_MATRIX[index]!;
      expect(results[index]).toMatchObject({ errors: [], parts: payload.parts, cloudConfig });
    },
  );

  test("the schema check can fail", () => {
    expect(results.at(-1)!.errors).toEqual([expect.stringContaining("runcmd")]);
  });

  test("any text arrives unchanged through MIME and cloud-init's YAML", () => {
    const { parts, cloudConfig } = results.at(-2) as any;
    expect(parts).toEqual(awkward.payload.parts);
    expect(cloudConfig.write_files.map(({ content }: any) => content)).toEqual(texts);
    expect(cloudConfig.rsyslog.remotes).toEqual(Object.fromEntries(texts.map((text) => [text, text])));
  });

  test("netplan makes the whole network for systemd-networkd", () => {
    const unit = (name: string) => elaborate("ubuntu-24-04").netplan![`run/systemd/network/10-netplan-${name}.network`];
    expect(unit("front")).toContain("MACAddress=00:50:56:00:00:01\n");
    expect(unit("front")!.match(/^Address=/gm)).toHaveLength(5);
    expect(unit("front")).toContain(
      "IPv6AcceptRA=no\nDNS=192.0.2.53\nDNS=2001:db8:1::53\nDomains=example.org example.net",
    );
    expect(unit("front")).toMatch(
      /Destination=0.0.0.0\/0\nGateway=192.0.2.1\n[^]*Destination=::\/0\nGateway=fe80::1\n/,
    );
    expect(unit("back")).toMatch(/MTUBytes=9000\n[^]*VLAN=back.100\n/);
    expect(unit("back.100")).toContain("Address=10.100.0.41/24\n");
    expect(unit("auto")).toMatch(/DHCP=ipv4\n[^]*IPv6AcceptRA=yes\n/);
  });

  test("the NetworkManager and sysconfig renderers keep it too", () => {
    const { "network-manager": keyfiles, sysconfig } = elaborate("rocky9");
    const keyfile = (name: string) =>
      keyfiles![`etc/NetworkManager/system-connections/cloud-init-${name}.nmconnection`];
    const ifcfg = (name: string) => sysconfig![`etc/sysconfig/network-scripts/ifcfg-${name}`];
    expect(keyfile("front")).toContain("mac-address=00:50:56:00:00:01\n");
    expect(keyfile("front")!.match(/^address\d=/gm)).toHaveLength(5);
    expect(keyfile("front")).toMatch(/=0.0.0.0\/0,192.0.2.1\n[^]*dns=192.0.2.53;\n/);
    expect(keyfile("back")).toMatch(/mtu=9000\n[^]*=203.0.113.0\/24,198.51.100.1\n/);
    expect(keyfile("back.100")).toMatch(/id=100\n[^]*address1=10.100.0.41\/24\n/);
    expect(keyfile("auto")!.match(/^method=auto$/gm)).toHaveLength(2);
    expect(ifcfg("front")).toMatch(/GATEWAY=192.0.2.1\nHWADDR=00:50:56:00:00:01\nIPADDR=192.0.2.41\n/);
    expect(ifcfg("front")).toContain("DNS1=192.0.2.53\nDNS2=2001:db8:1::53\n");
    expect(ifcfg("back.100")).toMatch(/PHYSDEV=back\n[^]*VLAN=yes\n/);
    expect(keyfile("front")).toMatch(/\[ipv6\][^[]*=::\/0,fe80::1\n/);
    expect(keyfile("front")!.match(/\[ipv4\][^[]*/)![0]).not.toContain("::");
    expect(ifcfg("front")).toContain("IPV6_DEFAULTGW=fe80::1\n");
  });

  const strict = ["passwordauthentication no", "permitrootlogin no", "disableforwarding yes", "allowtcpforwarding no"];
  const EXPECTED: Record<string, string[]> = {
    plain: [...strict, "port 22", "listenaddress [::]:22", "listenaddress 0.0.0.0:22", "maxauthtries 6"],
    elaborate: [
      ...[...strict, "port 2222", "maxauthtries 3", "allowusers admin", "allowusers ops"],
      ...["192.0.2.41", "192.0.2.42", "10.9.0.41", "[2001:db8:1::41]", "[2001:db8:1::42]"].map(
        (address) => `listenaddress ${address}:2222`,
      ),
    ],
    lenient: [
      ...["passwordauthentication yes", "permitrootlogin without-password", "disableforwarding no"],
      ...["allowtcpforwarding yes", "port 22", "listenaddress 0.0.0.0:22", "maxauthtries 6"],
    ],
  };

  test.each(["freebsd14", "debian12"].flatMap((os) => Object.keys(VARIANTS).map((variant) => [os, variant] as const)))(
    "sshd accepts what the script leaves on %s, %s, and our values win",
    async (os, variant) => {
      const { settings, interfaces } = VARIANTS[variant]!;
      const guest = new (os === "debian12" ? ScratchLinux : ScratchFreeBsd)(settings, { os, interfaces });
      expect(guest.bootstrap()).toBe("ok");
      const check = sh`
        mkdir /run/sshd /etc/ssh/sshd_config.d
        ssh-keygen -q -t ed25519 -N '' -f /etc/ssh/ssh_host_ed25519_key
        printf '%s\n' 'PasswordAuthentication yes' 'KbdInteractiveAuthentication yes' >/etc/ssh/sshd_config.d/00-lax.conf
        cat >/etc/ssh/sshd_config
        /usr/sbin/sshd -t
        /usr/sbin/sshd -T
      `;
      const output = await runInRoot(
        await rootOf(),
        ["sh", "-ec", check.toString()],
        guest.read("etc/ssh/sshd_config")!,
      );
      const effective = output.split("\n");
      const always = ["kbdinteractiveauthentication no", "x11forwarding no", "usepam yes", "pubkeyauthentication yes"];
      expect(effective).toEqual(expect.arrayContaining([...always, ...EXPECTED[variant]!]));
      const sockets = (lines: string[]) => lines.filter((line) => /^(port|listenaddress) /.test(line)).sort();
      expect(sockets(effective)).toEqual(sockets(EXPECTED[variant]!));
    },
  );
});
