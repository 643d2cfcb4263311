import { BACK, ELABORATE_SETTINGS, FRONT } from "../../support/guests";
import { ScratchLinux } from "../../support/scratch-guest";

test("Debian gets its proxy, packages, keyboard and locale, and a locked root", () => {
  const guest = new ScratchLinux(ELABORATE_SETTINGS, { os: "debian12" });
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.read("etc/apt/apt.conf.d/90bootstrap-proxy")).toBe(
    'Acquire::http::Proxy "http://proxy.example.org:3128";\nAcquire::https::Proxy "http://proxy.example.org:3128";\n',
  );
  expect(guest.callsOf("apt-get").map((call) => call.replace(/ -(o \S+|\S+)/g, ""))).toEqual([
    "apt-get update",
    "apt-get install zsh tmux",
    "apt-get update",
    "apt-get upgrade",
  ]);
  expect(guest.read("etc/default/keyboard")).toContain("XKBLAYOUT=se\n");
  expect(guest.read("etc/locale.gen")).toBe("sv_SE.UTF-8 UTF-8\n");
  expect(guest.callsOf("usermod")).toEqual(["usermod -p !* root", `usermod -s ${guest.path("bin/zsh")} ops`]);
  expect(guest.read("etc/systemd/system/ssh.service.d/bootstrap.conf")).toContain("After=network-online.target\n");
});

test("Rocky gets the same by its own means, and SELinux and the firewall learn sshd's port", () => {
  const guest = new ScratchLinux(ELABORATE_SETTINGS, { os: "rocky9" });
  expect(guest.bootstrap()).toBe("ok");
  expect(guest.read("etc/dnf/dnf.conf")).toBe("[main]\nproxy=http://proxy.example.org:3128\ngpgcheck=1\n");
  expect(guest.calls()).toEqual(
    expect.arrayContaining([
      "dnf -y install zsh tmux",
      "dnf -y install glibc-langpack-sv",
      "localectl set-keymap se",
      "localectl set-locale LANG=sv_SE.UTF-8",
      expect.stringMatching(/^semodule -i /),
      "firewall-cmd --permanent --add-port=2222/tcp",
      "systemctl restart sshd.service",
    ]),
  );
});

test("where Ubuntu listens through a socket, that is made anew", () => {
  const guest = new ScratchLinux({ sshd: { port: 2222 } }, { os: "ubuntu-24-04" });
  expect(guest.bootstrap({ SOCKET_ACTIVATED: "yes" })).toBe("ok");
  expect(guest.callsOf("systemctl").filter((call) => !call.includes("is-enabled"))).toEqual([
    "systemctl daemon-reload",
    "systemctl stop ssh.service",
    "systemctl restart ssh.socket",
    "systemctl start ssh.service",
  ]);
});

test("a missing NIC and an unreachable mirror are named, after access is set up", () => {
  const guest = new ScratchLinux({ packages: ["tmux"] }, { os: "debian12", interfaces: [FRONT, BACK] });
  guest.write("state/ip", guest.read("state/ip")!.replace(BACK.mac, ""));
  expect(guest.bootstrap({ OFFLINE: "yes" })).toBe("failed: network packages");
  expect(guest.log).toContain(`no NIC has the MAC ${BACK.mac} of interface back`);
  expect(guest.read("etc/ssh/sshd_config")).toContain("PasswordAuthentication no\n");
});

test.each([
  ["", "ok"],
  ["-4 net0", "failed: network"],
  ["-6 net0.7", "failed: network"],
])("where DHCP or SLAAC gives nothing to %j, the status is %j", (NO_LEASE, status) => {
  const interfaces = [{ name: "NIC 1", mac: FRONT.mac, dhcp4: true, vlans: [{ name: "v", vid: 7, slaac: true }] }];
  expect(new ScratchLinux({}, { os: "debian12", interfaces }).bootstrap({ NO_LEASE })).toBe(status);
});
