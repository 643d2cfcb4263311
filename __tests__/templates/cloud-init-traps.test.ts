import { networkConfig } from "../../templates/linux/network-config";
import { enterpriseFamily } from "../../templates/linux/enterprise";
import { asVersion2 } from "../../templates/linux/network-version1";
import { BACK, ELABORATE_INTERFACES, ELABORATE_SETTINGS, FRONT, renderGuest } from "../support/guests";
import { nodesOf } from "../support/manual";
import { FREEBSD_SSHD_CONFIG, ScratchFreeBsd, ScratchLinux } from "../support/scratch-guest";

const line = (level: string, text: string) => `2026-01-05 10:00:00,000 - util.py[${level}]: ${text}\n`;
const BOOT = line("DEBUG", "Cloud-init v. 25.1 running 'init-local' at Mon, 05 Jan 2026 10:00:00 +0000. Up 3 seconds.");
const ran = (name: string) => `Running module ${name} (<module 'cloudinit.config.cc_${name}' from 'cc_${name}.py'>)`;
const failure = (name: string) => line("WARNING", `${ran(name)} failed`) + line("DEBUG", `${ran(name)} failed`);

describe.each([
  ["FreeBSD", (settings = {}) => new ScratchFreeBsd(settings)],
  ["Linux", (settings = {}) => new ScratchLinux(settings, { os: "debian12" })],
])("on %s", (_, guestWith) => {
  test("cloud-init is told to trust its cache, even if other steps fail", () => {
    const guest = guestWith({ packages: ["tmux"] });
    expect(guest.bootstrap({ OFFLINE: "yes" })).toBe("failed: packages");
    expect(guest.read("var/lib/cloud/instance/manual-clean")).toBe("");
  });

  test("the status names the modules that failed in this boot, which hold back no command", () => {
    const guest = guestWith({ commands: ["echo ran >/var/commands"] });
    const thisBoot = [BOOT, failure("ntp"), line("DEBUG", `${ran("ssh")} with frequency once`), failure("write-files")];
    guest.write("var/log/cloud-init.log", [BOOT, failure("locale"), ...thisBoot].join(""));
    expect(guest.bootstrap()).toBe("failed: cloud-init:ntp cloud-init:write-files");
    expect(guest.read("var/commands")).toBe("ran\n");
  });
});

describe("on NetworkManager", () => {
  function propertiesSet(interfaces: (typeof FRONT)[]) {
    const guest = new ScratchLinux({}, { os: "rocky9", interfaces });
    expect(guest.bootstrap()).toBe("ok");
    const changes = () => guest.callsOf("nmcli connection").map((call) => call.slice("nmcli connection ".length));
    const first = changes();
    expect(guest.bootstrap()).toBe("ok");
    expect(changes()).toEqual(first);
    return first;
  }

  test("IPv4 stays up without a router advertisement", () => {
    const vlans = [{ name: "storage", vid: 100, addresses: ["10.100.0.41/24"], dhcp6: true }];
    const onlyIpv6 = { name: "back", mac: BACK.mac, slaac: true, vlans };
    expect(propertiesSet([{ ...FRONT, slaac: true }, onlyIpv6])).toEqual([
      ...["modify uuid-front ipv6.may-fail yes", "up uuid-front"],
      ...["modify uuid-back.100 ipv6.may-fail yes", "up uuid-back.100"],
    ]);
  });

  test("no lease's router competes with NetBox's gateway, and without one the lease's is used", () => {
    const leased = { name: "back", mac: BACK.mac, dhcp4: true };
    expect(propertiesSet([{ ...FRONT, dhcp4: true }, leased])).toEqual([
      ...["modify uuid-front ipv4.ignore-auto-routes yes", "up uuid-front"],
      ...["modify uuid-back ipv4.never-default yes", "up uuid-back"],
    ]);
    expect(propertiesSet([leased])).toEqual([]);
  });

  test("each route is given with an address of its own family", () => {
    const { config } = renderGuest({}, { os: "rocky8", interfaces: ELABORATE_INTERFACES }).metadata.network;
    expect(config[0].subnets.filter(({ routes }: any) => routes)).toEqual([
      { type: "static", address: "192.0.2.41/24", routes: [{ network: "0.0.0.0/0", gateway: "192.0.2.1" }] },
      {
        type: "static6",
        address: "2001:db8:1::41/64",
        routes: [
          { network: "::/0", gateway: "fe80::1" },
          { network: "2001:db8:99::/48", gateway: "2001:db8:1::1" },
        ],
      },
    ]);
  });

  test("version 1 loses nothing of the network", () => {
    const { guest, metadata } = renderGuest(ELABORATE_SETTINGS, { os: "rocky9", interfaces: ELABORATE_INTERFACES });
    expect(JSON.stringify(asVersion2(metadata.network))).toBe(JSON.stringify(networkConfig(guest, enterpriseFamily)));
  });
});

test("an installer's root login ends with the first boot unless it is permitted again, as the manual says", async () => {
  const rootLogin = (sshd: object) => {
    const guest = new ScratchFreeBsd({ sshd });
    guest.write("etc/ssh/sshd_config", `${FREEBSD_SSHD_CONFIG}PermitRootLogin prohibit-password\n`);
    expect(guest.bootstrap()).toBe("ok");
    return guest.sshd("PermitRootLogin");
  };
  expect([rootLogin({}), rootLogin({ permitRootLogin: true })]).toEqual(["no", "prohibit-password"]);
  expect((await nodesOf("docs/reference/freebsd-media.md")).map(({ value }) => value)).toContain(
    "sshd.permitRootLogin",
  );
});
