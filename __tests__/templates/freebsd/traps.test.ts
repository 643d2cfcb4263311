// The ways in which hand-written bootstrap scripts are known to go wrong, one test each.
import { ADMIN, ELABORATE_INTERFACES, FRONT, refusalOf, renderGuest } from "../../support/guests";
import { ScratchFreeBsd } from "../../support/scratch-guest";

let plain: ScratchFreeBsd;
let elaborate: ScratchFreeBsd;
let rcConf: Record<string, string>;

beforeAll(() => {
  plain = new ScratchFreeBsd();
  elaborate = new ScratchFreeBsd(
    { nameservers: ["192.0.2.53"], packages: ["tmux"], upgradePackages: true, routes: [{ to: "10.1.0.0/16" }] },
    { os: "freebsd15", interfaces: ELABORATE_INTERFACES },
  );
  expect(plain.bootstrap()).toBe("ok");
  expect(elaborate.bootstrap({ PKGBASE: "yes", RELEASE: "15.0" })).toBe("ok");
  rcConf = elaborate.rcConf;
});

describe("accounts", () => {
  test.each(["freebsd13", "freebsd14", "freebsd15"])("the shell on %s is one that exists", (os) => {
    expect(renderGuest({}, { os }).cloudConfig.users[0].shell).toBe("/bin/sh");
    expect(refusalOf({ users: [{ ...ADMIN, shell: "/bin/bash" }] }, { os })).toContain("does not exist on FreeBSD");
  });

  test("a shell that was never installed is not set", () => {
    const guest = new ScratchFreeBsd({ users: [{ ...ADMIN, shell: "bash" }] });
    expect(guest.bootstrap()).toBe("failed: shells");
    guest.expectAccess();
  });

  test("root loses its password and keeps its shell", () => {
    expect(plain.callsOf("pw")).toEqual(["pw usermod root -w no"]);
  });

  test("root is not locked while there is no administrator", () => {
    const guest = new ScratchFreeBsd();
    guest.write("etc/master.passwd", "root:hash:/bin/sh\n");
    expect(guest.bootstrap()).toBe("failed: root");
    expect(guest.read("etc/master.passwd")).toBe("root:hash:/bin/sh\n");
  });
});

describe("the disk", () => {
  test("no partition or pool is assumed", () => {
    expect(plain.calls().filter((call) => /^(service growfs|zpool|zfs)/.test(call))).toEqual([
      "service growfs onestart",
      "zpool set autoexpand=on tank",
      "zfs set compression=lz4 tank",
    ]);
  });

  test("UFS grows too; being full-sized already is no failure, but anything else is", () => {
    const guest = new ScratchFreeBsd();
    const ROOT_MOUNT = "/dev/gpt/rootfs / ufs rw 1 1";
    const GROWFS_ERROR = "requested size 10GB is equal to the current filesystem size 10GB";
    expect(guest.bootstrap({ ROOT_MOUNT, GROWFS_ERROR })).toBe("ok");
    expect(guest.callsOf("service growfs")).toHaveLength(1);
    expect(guest.callsOf("z")).toEqual([]);
    expect(guest.bootstrap({ ROOT_MOUNT, GROWFS_ERROR: "superblock not recognized" })).toBe("failed: disk");
  });

  test("growing needs no growfs_enable, and adds no swap even when cloud-init starts it", () => {
    expect(plain.rcConf.growfs_enable).toBeUndefined();
    expect(plain.calls().filter((call) => call.includes("growfs"))[0]).toBe("sysrc growfs_swap_size=0");
    expect(renderGuest().cloudConfig.bootcmd[0]).toContain("growfs_swap_size=0");
  });
});

describe("the network", () => {
  test("a static IPv4 NIC accepts no router advertisements", () => {
    expect(plain.rcConf.ifconfig_DEFAULT).toBeUndefined();
    expect(plain.read("state/vmx0")).toBe("inet 192.0.2.41 prefixlen 24\n");
  });

  test("dhclient stops before rc.conf changes, and a lease does not overwrite resolv.conf", () => {
    const calls = elaborate.calls();
    expect(calls.indexOf("sysrc -x ifconfig_DEFAULT")).toBeGreaterThan(calls.indexOf("service dhclient onestop vmx3"));
    expect(calls).toContain("service dhclient onestop vmx3");
    expect(elaborate.read("state/vmx2")).toContain("172.16.0.9");
    expect(elaborate.read("etc/resolv.conf")).toBe("nameserver 192.0.2.53\n");
  });

  test("no name server is built in", () => {
    expect(renderGuest().script).not.toMatch(/nameserver|resolv/);
  });

  test("a second gateway is refused, and none is no gateway", () => {
    const second = { name: "b", mac: "00:50:56:00:00:02", addresses: ["10.0.0.2/24"], gateway4: "10.0.0.1" };
    expect(refusalOf({}, { interfaces: [FRONT, second] })).toContain("gateway 10.0.0.1 is the second of its family");
    expect(renderGuest({}, { interfaces: [{ ...FRONT, gateway4: undefined }] }).script).not.toContain(
      "want_route default",
    );
  });

  test("routes of both families have numbered names, in whole lists", () => {
    expect(rcConf).toMatchObject({ static_routes: "net2 net3", ipv6_static_routes: "net1" });
    expect(elaborate.read("state/routes")).toContain("-inet6 2001:db8:99::/48 2001:db8:1::1\n");
  });

  test("a route via the subnet's first host is ordinary data", () => {
    expect(elaborate.read("state/routes")).toContain("-inet 10.1.0.0/16 192.0.2.1\n");
  });

  test("IPv6 is set up, and a link-local gateway names its interface", () => {
    expect(elaborate.read("state/vmx0")).toContain("inet6 2001:db8:1::41 prefixlen 64\n");
    expect(rcConf.ipv6_defaultrouter).toBe("fe80::1%vmx0");
  });

  test("further addresses are aliases, /32 within the same subnet", () => {
    expect(elaborate.read("state/vmx0")).toContain("inet 192.0.2.42 prefixlen 32\ninet 10.9.0.41 prefixlen 16\n");
  });

  test("MTU and VLANs are set up", () => {
    expect(elaborate.read("state/vmx1")).toContain("mtu 9000\n");
    expect(elaborate.read("state/vmx1.100")).toBe("inet 10.100.0.41 prefixlen 24\nmtu 8000\n");
  });

  test("a trunk without addresses comes up, with room for its VLANs' frames", () => {
    const trunk = { name: "trunk", mac: FRONT.mac, vlans: [{ name: "v", vid: 7, mtu: 9000 }] };
    expect(renderGuest({}, { interfaces: [trunk] }).script).toContain(`want "ifconfig_$key" 'up mtu 9000'`);
  });

  test("a value that rc.conf would evaluate is refused", () => {
    const interfaces = [{ ...FRONT, addresses: ["192.0.2.1/24; id"], gateway4: "$(id)" }];
    expect(refusalOf({ keyboard: "se`id`" }, { interfaces })).toMatch(/keyboard is [^]*addresses has [^]*gateway has /);
  });

  test("the routes decide, not the exit status of their service", () => {
    expect(plain.run("service routing start").status).toBe(1);
    const guest = new ScratchFreeBsd({}, { interfaces: [{ ...FRONT, gateway4: "10.0.0.1" }] });
    expect(guest.bootstrap()).toBe("failed: network");
    expect(guest.log).toContain("no route to default via 10.0.0.1");
  });
});

describe("sshd", () => {
  test("sftp keeps FreeBSD's path", () => {
    expect(plain.sshd("Subsystem")).toBe("sftp\t/usr/libexec/sftp-server");
  });

  test("algorithms are not listed, and a configuration that sshd rejects is not installed", () => {
    expect(plain.read("state/sshd")).not.toMatch(/Ciphers|MACs|Algorithms/);
    const guest = new ScratchFreeBsd({ sshd: { options: { NoSuchKeyword: true } } });
    expect(guest.bootstrap()).toBe("failed: sshd_options");
    expect(guest.sshd("NoSuchKeyword")).toBeUndefined();
    guest.expectAccess();
  });

  test("an agent may offer several keys", () => {
    expect(plain.sshd("MaxAuthTries")).toBe("6");
  });

  test("it listens on every address of both families", () => {
    expect([plain.sshd("AddressFamily"), plain.sshd("ListenAddress")]).toEqual(["any", undefined]);
  });

  test("what the cloud image appended loses, and nuageinit is turned off", () => {
    expect([plain.sshd("PasswordAuthentication"), plain.sshd("UsePAM")]).toEqual(["no", "yes"]);
    expect(renderGuest().cloudConfig.bootcmd[0]).toContain("nuageinit_enable=NO");
  });
});

describe("the course of the script", () => {
  test("a failure stops its step and is recorded, and a second run resumes there", () => {
    const commands = ["echo 1 >>/var/ran", "echo visible; [ -e /var/fixed ]; echo 2 >>/var/ran", "echo 3 >>/var/ran"];
    const guest = new ScratchFreeBsd({ commands });
    expect(guest.bootstrap()).toBe("failed: command-2");
    expect(guest.log).toContain("visible\n");
    expect(guest.read("var/ran")).toBe("1\n");

    guest.write("var/fixed", "");
    expect(guest.bootstrap()).toBe("ok");
    expect(guest.read("var/ran")).toBe("1\n2\n3\n");
  });

  test("access is set up before the network is touched, and nothing waits for a ping", () => {
    const order = elaborate.calls().filter((call) => /^(service sshd restart|pw|service netif|pkg)/.test(call));
    expect(order.slice(0, 3)).toEqual(["service sshd restart", "pw usermod root -w no", "service netif stop vmx0"]);
    expect(renderGuest({ packages: ["tmux"] }).script).not.toMatch(/\bping\b/);
  });

  test("only cloud-init reboots, only on request, and only after success", () => {
    const { script, cloudConfig } = renderGuest({ reboot: true });
    expect(script).not.toMatch(/shutdown|reboot/);
    expect(renderGuest().cloudConfig.power_state).toBeUndefined();

    const guest = new ScratchFreeBsd();
    const verdicts = ["ok\n", "failed: ok\n", "running: disk\n"].map((status) => {
      guest.write("var/log/bootstrap.status", status);
      return guest.run(guest.confine(cloudConfig.power_state.condition.join(" "))).status;
    });
    expect(verdicts).toEqual([0, 1, 1]);
  });

  test("pkg asks nothing, and installs before it upgrades", () => {
    expect(elaborate.run("pkg update").stdout).toContain("[y/N]");
    expect(elaborate.callsOf("pkg").slice(0, 3)).toEqual(["pkg update", "pkg install tmux", "pkg update"]);
  });

  test("the upgrade is opt-in, and spares a base system made of packages", () => {
    expect(plain.callsOf("pkg")).toEqual([]);
    expect(elaborate.callsOf("pkg upgrade")).toEqual(["pkg upgrade -r FreeBSD-ports"]);
    const classic = new ScratchFreeBsd({ upgradePackages: true });
    expect(classic.bootstrap()).toBe("ok");
    expect(classic.callsOf("pkg upgrade")).toEqual(["pkg upgrade"]);
  });

  test("a clone inherits neither host keys, nor addresses and routes, nor finished steps", () => {
    const { cloudConfig, script } = renderGuest();
    expect(cloudConfig.ssh_deletekeys).toBe(true);
    expect(script).toContain("marker=/var/lib/cloud/instance/");

    const guest = new ScratchFreeBsd();
    guest.write("etc/rc.conf", 'ifconfig_vmx0_alias0="inet 10.0.2.15/24"\nipv6_defaultrouter="fec0::2"\n');
    expect(guest.bootstrap()).toBe("ok");
    expect(guest.read("etc/rc.conf")).not.toMatch(/10\.0\.2\.15|fec0/);
  });
});
