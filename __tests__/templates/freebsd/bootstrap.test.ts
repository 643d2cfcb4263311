import { BACK, ELABORATE_INTERFACES, ELABORATE_SETTINGS, FRONT } from "../../support/guests";
import { FREEBSD_SSHD_CONFIG, ScratchFreeBsd } from "../../support/scratch-guest";

const twoNics = { interfaces: [FRONT, BACK] };

describe("a guest with every setting", () => {
  let guest: ScratchFreeBsd;
  beforeAll(() => {
    guest = new ScratchFreeBsd(ELABORATE_SETTINGS, { interfaces: ELABORATE_INTERFACES });
    expect(guest.bootstrap()).toBe("ok");
  });

  test("rc.conf", () => {
    expect(guest.rcConf).toEqual({
      zfs_enable: "YES",
      hostname: "web1.example.org",
      sshd_enable: "YES",
      rtsold_enable: "YES",
      keymap: "se",
      growfs_swap_size: "0",
      ifconfig_vmx0: "inet 192.0.2.41/24",
      ifconfig_vmx0_ipv6: "inet6 2001:db8:1::41/64 -accept_rtadv",
      ifconfig_vmx0_alias0: "inet 192.0.2.42/32",
      ifconfig_vmx0_alias1: "inet 10.9.0.41/16",
      ifconfig_vmx0_alias2: "inet6 2001:db8:1::42/64",
      ifconfig_vmx1: "inet 198.51.100.41/24 mtu 9000",
      vlans_vmx1: "100",
      ifconfig_vmx1_100: "inet 10.100.0.41/24 mtu 8000",
      ifconfig_vmx2: "SYNCDHCP",
      ifconfig_vmx2_ipv6: "inet6 accept_rtadv",
      ifconfig_vmx3: "up",
      defaultrouter: "192.0.2.1",
      ipv6_defaultrouter: "fe80::1%vmx0",
      static_routes: "net2 net3",
      route_net2: "-net 10.1.0.0/16 192.0.2.1",
      route_net3: "-net 203.0.113.0/24 198.51.100.1",
      ipv6_static_routes: "net1",
      ipv6_route_net1: "-net 2001:db8:99::/48 2001:db8:1::1",
    });
  });

  test("NetBox's gateway outranks the router of a DHCP lease", () => {
    expect(guest.read("state/routes")).toContain("-inet default 192.0.2.1\n");
    expect(guest.read("etc/dhclient.conf")).toBe("supersede routers 192.0.2.1;\n");
  });

  test("resolv.conf", () => {
    expect(guest.read("etc/resolv.conf")).toBe(
      "search example.org example.net\nnameserver 192.0.2.53\nnameserver 2001:db8:1::53\n",
    );
  });

  test("sshd_config has our block, then the template's own lines", () => {
    const [ours, rest] = guest.read("etc/ssh/sshd_config")!.split("# END bootstrap\n");
    expect(rest).toBe(FREEBSD_SSHD_CONFIG);
    expect(ours).toMatch(
      /^# BEGIN bootstrap\nPort 2222\nAddressFamily any\nMaxAuthTries 3\nListenAddress 192.0.2.41\n/,
    );
    expect(ours).toContain("ListenAddress 2001:db8:1::41\n");
    expect(ours).toContain("PermitRootLogin no\nAllowUsers admin ops\nDisableForwarding yes\n");
    guest.expectAccess();
  });

  test("a user gets a shell that a package brought", () => {
    expect(guest.read("etc/master.passwd")).toContain("ops:*:/usr/local/bin/zsh\napp:*:/usr/sbin/nologin\n");
  });

  test("each step is logged with the time, access first and the upgrade last", () => {
    const steps = [...guest.log.matchAll(/^\d{4}-\d\d-\d\dT[\d:]{8}[+-]\d{4} running: (.*)$/gm)].map(
      (match) => match[1],
    );
    expect(steps.join(" ")).toBe(
      "identity sshd root resolver hostname network sshd_options keyboard disk proxy packages shells command-1 script-mine upgrade",
    );
  });

  test("a second run changes nothing, restarts nothing and repeats none of the user's steps", () => {
    const files = ["rc.conf", "resolv.conf", "resolvconf.conf", "ssh/sshd_config", "master.passwd"].map(
      (name) => `etc/${name}`,
    );
    const contents = () =>
      [...files, "usr/local/etc/pkg.conf", "var/commands", "var/scripts"].map((path) => guest.read(path));
    const before = contents();
    expect(before.slice(-3)).toEqual([
      expect.stringContaining("proxy.example.org:3128"),
      `${guest.path("root")}\n`,
      "ran\n",
    ]);
    guest.write("calls", "");

    expect(guest.bootstrap()).toBe("ok");
    expect(contents()).toEqual(before);
    expect(guest.calls().filter((call) => /restart|netif|routing|upgrade/.test(call))).toEqual([]);
  });
});

test("NICs that enumerate in another order keep their addresses, also when that changes later", () => {
  const guest = new ScratchFreeBsd({}, twoNics, [BACK.mac, FRONT.mac]);
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.rcConf).toMatchObject({ ifconfig_vmx0: "inet 198.51.100.41/24", ifconfig_vmx1: "inet 192.0.2.41/24" });

  guest.write("state/nics", `vmx0 ${FRONT.mac}\nvmx1 ${BACK.mac}\n`);
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.rcConf).toMatchObject({ ifconfig_vmx1: "inet 198.51.100.41/24", ifconfig_vmx0: "inet 192.0.2.41/24" });
});

test("with a NIC missing, the other is set up and sshd listens on it", () => {
  const guest = new ScratchFreeBsd({ sshd: { listenOn: ["back"] }, commands: ["touch /var/ran"] }, twoNics, [
    FRONT.mac,
  ]);
  expect(guest.bootstrap()).toBe("failed: network sshd_options");
  expect(guest.log).toContain(`no NIC has the MAC ${BACK.mac} of interface back`);
  expect(guest.read("state/vmx0")).toContain("192.0.2.41");
  expect(guest.read("state/routes")).toBe("-inet default 192.0.2.1\n");
  expect(guest.sshd("ListenAddress")).toBeUndefined();
  expect(guest.read("var/ran")).toBeUndefined();
  guest.expectAccess();
});

test("with none of its NICs, the template's network stays", () => {
  const guest = new ScratchFreeBsd({}, {}, ["00:50:56:00:00:99"]);
  expect(guest.bootstrap()).toBe("failed: network");
  expect(guest.rcConf.ifconfig_DEFAULT).toContain("DHCP");
  guest.expectAccess();
});

test("with no network, packages fail, and a later run finishes the work", () => {
  const guest = new ScratchFreeBsd({ packages: ["tmux"], commands: ["touch /var/ran"] });
  expect(guest.bootstrap({ OFFLINE: "yes" })).toBe("failed: packages");
  expect(guest.read("var/ran")).toBeUndefined();
  guest.expectAccess();

  expect(guest.bootstrap()).toBe("ok");
  expect([guest.read("usr/local/bin/tmux"), guest.read("var/ran")]).toEqual(["", ""]);
});

test("a DHCP lease that never comes fails the network, and one that comes keeps its route", () => {
  const guest = new ScratchFreeBsd({}, { interfaces: [{ name: "a", mac: FRONT.mac, dhcp4: true }] });
  expect(guest.bootstrap({ OFFLINE: "yes" })).toBe("failed: network");
  expect(guest.log).toContain("no DHCP lease on vmx0");
  guest.expectAccess();

  expect(guest.bootstrap()).toBe("ok");
  expect(guest.read("state/routes")).toBe("-inet default 172.16.0.1\n");
});

test("pkg is retried, and a bad name costs only that package", () => {
  const guest = new ScratchFreeBsd({ packages: ["tmux", "no-such-package", "vim"] });
  expect(guest.bootstrap({ PKG_FAILURES: "2" })).toBe("failed: packages");
  expect(guest.callsOf("pkg update")).toHaveLength(3);
  expect(guest.log).toContain("could not install: no-such-package\n");
  expect([guest.read("usr/local/bin/tmux"), guest.read("usr/local/bin/vim")]).toEqual(["", ""]);
  guest.expectAccess();
});

test("a port that sshd cannot bind puts the old configuration back, and the network still comes up", () => {
  const guest = new ScratchFreeBsd({ sshd: { port: 2222 } });
  expect(guest.bootstrap({ PORT_IN_USE: "2222" })).toBe("failed: sshd");
  expect(guest.read("state/sshd")).toBe(FREEBSD_SSHD_CONFIG);
  expect(guest.read("state/vmx0")).toContain("192.0.2.41");
});

test("search domains alone are added to what DHCP gives", () => {
  const guest = new ScratchFreeBsd({ searchDomains: ["a.example", "b.example"] });
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.read("etc/resolvconf.conf")).toBe('search_domains="a.example b.example"\n');
  expect(guest.callsOf("resolvconf")).toEqual(["resolvconf -u"]);
});

test("SLAAC that yields no address fails the network", () => {
  const guest = new ScratchFreeBsd({}, { interfaces: [{ ...FRONT, slaac: true }] });
  expect(guest.bootstrap({ OFFLINE: "yes" })).toBe("failed: network");
  expect(guest.log).toContain("no SLAAC address on vmx0");
  expect(guest.bootstrap()).toBe("ok");
});

test("an option allows one kind of forwarding, and only that", () => {
  const guest = new ScratchFreeBsd({ sshd: { options: { X11Forwarding: true } } });
  expect(guest.bootstrap()).toBe("ok");
  const kinds = ["X11", "Disable", "AllowTcp", "AllowAgent", "AllowStreamLocal"];
  expect(kinds.map((kind) => guest.sshd(`${kind}Forwarding`))).toEqual(["yes", "no", "no", "no", "no"]);
});
