import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { App } from "cdktf";
import { FleetStack, parseInventory, type GuestDefaults } from "../../../lib";
import { bootGuest, type BootedGuest } from "../../../rig/guest";
import { debianDisk } from "../../../rig/guest-disk";
import { attempt, run } from "../../../rig/run";

const PASSWORD = "correct horse";
const AWKWARD = "${a} %{b} $(id) `id` 'x' \"y\" \\n é 日本 😀\n";
const BOOT_MINUTES = 15;

const front = { mac: "00:50:56:00:00:01", address: "192.0.2.41", ipv6Network: "2001:db8:1::" };
const back = { mac: "00:50:56:00:00:02", address: "198.51.100.41", ipv6Network: "2001:db8:2::" };

const record = (os: string) => ({
  name: "web1",
  status: "staged",
  cluster_name: "cluster",
  vcpus: 1,
  memory: 1024,
  disks: { 1: { name: "boot", size: 10 }, 2: { name: "data", size: 1 } },
  custom_fields: { server_os: os },
  config_context: { vmware_datastore: "datastore", guest: { domain: "example.org" } },
  interfaces: {
    1: {
      name: "eth0",
      mac_address: front.mac,
      ip: ["192.0.2.41/24", "192.0.2.42/24", "2001:db8:1::41/64"],
      gateway: "192.0.2.1",
      gateway6: "2001:db8:1::1",
      vmware_network_name: "front",
    },
    2: {
      name: "eth1",
      mac_address: back.mac,
      mtu: 1400,
      ip: ["198.51.100.41/24", "2001:db8:2::41/64"],
      routes: { "203.0.113.0/24": "198.51.100.1", "2001:db8:99::/48": "2001:db8:2::1" },
      vmware_network_name: "back",
    },
    3: { name: "eth1.100", parent: "eth1", vid: 100, ip: "10.100.0.41/24" },
  },
});

/** The guest has no way out, so it makes a repository of one package for itself. */
const localRepository = `
  [ ! -d /srv/apt ] || exit 0
  mkdir -p /srv/apt/probe/DEBIAN && cd /srv/apt
  printf '%s\\n' 'Package: probe' 'Version: 1' 'Architecture: all' 'Maintainer: nobody' 'Description: probe' >probe/DEBIAN/control
  dpkg-deb -Znone -b probe probe.deb
  { cat probe/DEBIAN/control; echo 'Filename: ./probe.deb'; echo "Size: $(wc -c <probe.deb)"
    echo "SHA256: $(sha256sum probe.deb | cut -c1-64)"; } >Packages
  echo 'deb [trusted=yes] file:/srv/apt ./' >/etc/apt/sources.list`;

const settings = (publicKey: string, passwordHash: string): GuestDefaults => ({
  users: [
    { name: "admin", sshKeys: [publicKey] },
    // A group of this name exists already, as `admin` does on Ubuntu.
    { name: "staff", sshKeys: [publicKey], passwordHash, sudo: "password", groups: ["deploy"], shell: "sh" },
  ],
  timezone: "Europe/Stockholm",
  nameservers: ["192.0.2.53"],
  searchDomains: ["example.org"],
  routes: [{ to: "10.1.0.0/16", interface: "eth1" }],
  sshd: { listenOn: ["eth0", "eth1"], options: { MaxAuthTries: 4 } },
  files: [{ path: "/etc/awkward", content: AWKWARD, mode: "0640", owner: "staff" }],
  commands: ["echo command >>/etc/ran"],
  scripts: [{ name: "last", content: "#!/bin/sh\necho script >>/etc/ran\n" }],
  // Other kinds of host key take long to make under emulation.
  cloudConfig: { bootcmd: ["echo boot >>/etc/boots"], ssh_genkeytypes: ["ed25519"] },
  reboot: true,
  byOs: {
    debian: {
      packages: ["probe"],
      locale: "C.UTF-8",
      cloudConfig: { bootcmd: [localRepository] },
      disks: { data: { mount: "/srv/data", owner: "staff:deploy", options: ["x-systemd.device-timeout=10s"] } },
      // Under another label, the disk is missing at the next boot.
      commands: ['echo kept >/srv/data/file; sync; e2label "$(findmnt -no SOURCE /srv/data)" other'],
    },
  },
});

const debian = {
  os: "debian12",
  disk: debianDisk,
  addresses: (mac: string) => `ip address show "$(ip -o link | awk -F': ' '/${mac}/ { print $2; exit }')"`,
  allAddresses: "ip address",
  nextHop: (address: string) => `ip route get ${address} | sed -n 's/.* via \\([^ ]*\\) .*/\\1/p'`,
  resolver: "cat /run/systemd/resolve/resolv.conf",
  passwords: "/etc/shadow",
};

const freebsdImage = process.env.FREEBSD_IMAGE;
const freebsd = {
  os: "freebsd",
  disk: async () => ({ image: resolve(freebsdImage!) }),
  addresses: (mac: string) =>
    `for nic in vmx0 vmx1; do if ifconfig $nic | grep -q ${mac}; then ifconfig $nic; fi; done`,
  allAddresses: "ifconfig",
  nextHop: (address: string) =>
    `route -n get ${address.includes(":") ? "-inet6" : "-inet"} ${address} | sed -n 's/.*gateway: //p'`,
  resolver: "cat /etc/resolv.conf",
  passwords: "/etc/master.passwd",
};

if (!freebsdImage) {
  process.stderr.write(
    "\nSKIPPED: booting FreeBSD\nSet FREEBSD_IMAGE to a disk made as docs/reference/tested.md says.\n",
  );
}
describe("Debian, booted from the guestinfo of synthesis", () => bootSuite(debian));
(freebsdImage ? describe : describe.skip)("FreeBSD, booted from the guestinfo of synthesis", () => bootSuite(freebsd));

function bootSuite(system: typeof debian) {
  let folder: string;
  let guest: BootedGuest;

  const ssh = (user: string, command: string, { nic = 0, options = [] as string[], input = "" } = {}) => {
    const all = [
      ...options,
      ...["BatchMode=yes", "IdentitiesOnly=yes", "IdentityAgent=none", "ConnectTimeout=60", "ServerAliveInterval=20"],
      ...["StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null", "LogLevel=ERROR"],
    ];
    const target = ["-p", String(guest.sshPorts.at(-1 - nic)), `${user}@127.0.0.1`];
    const env = { SSH_ASKPASS: join(folder, "askpass"), SSH_ASKPASS_REQUIRE: "force" };
    const flags = ["-F", "/dev/null", "-i", join(folder, "key"), ...all.flatMap((option) => ["-o", option])];
    return attempt("ssh", [...flags, ...target, command], { env, input });
  };
  const admin = async (command: string) => {
    const { code, stdout, stderr } = await ssh("admin", `PATH=$PATH:/sbin:/usr/sbin; ${command}`);
    if (code !== 0) throw new Error(`${command} failed (${code}):\n${stdout}${stderr}`);
    return stdout;
  };

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), "boot-test-"));
    await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", join(folder, "key")]);
    await writeFile(join(folder, "askpass"), `#!/bin/sh\necho '${PASSWORD}'\n`, { mode: 0o755 });
    const stack = new FleetStack(new App({ outdir: folder }), "fleet", {
      inventory: parseInventory({ 7: record(system.os) }),
      datacenter: "dc",
      templates: { [system.os]: "template" },
      guest: settings(
        await readFile(join(folder, "key.pub"), "utf8"),
        await run("openssl", ["passwd", "-6", PASSWORD]),
      ),
      userData: "inline",
    });
    const { guestinfo } = stack.fleet.vm(7);
    const synthesized = JSON.stringify(stack.toTerraform());
    for (const value of Object.values(guestinfo)) expect(synthesized).toContain(value);

    const file = join(folder, "data.raw");
    await run("truncate", ["-s", "128M", file]);
    // The NICs enumerate in the opposite order to NetBox's.
    guest = await bootGuest(await system.disk(), guestinfo, [back, front], { dataDisks: [{ unit: 1, file }] });
    await rebooted();
  });

  async function rebooted() {
    const deadline = Date.now() + BOOT_MINUTES * 60_000;
    while (Date.now() < deadline) {
      const state = "cat /var/log/bootstrap.status /etc/boots";
      const { stdout } = await ssh("admin", state, { options: ["ConnectTimeout=10"] });
      if (stdout.startsWith("failed")) throw new Error(await admin("sudo cat /var/log/bootstrap.log"));
      if (stdout === "ok\nboot\nboot\n") return;
      if (guest.output().match(/Running module .* failed/)) break;
      await sleep(5000);
    }
    throw new Error(`The guest did not finish and reboot. Its console:\n${guest.output().slice(-8000)}`);
  }

  afterAll(async () => {
    await guest?.stop();
    await rm(folder, { recursive: true });
  });

  test("cloud-init's VMware datasource ran, without an error", async () => {
    const status = await admin("sudo cloud-init status --wait --long");
    expect(status).toContain("status: done");
    expect(status).toContain("DataSourceVMware");
  });

  test("it has its host name, time zone and resolver", async () => {
    expect(await admin("hostname -f")).toBe("web1.example.org\n");
    expect(await admin("date +%Z")).toMatch(/^CES?T\n$/);
    const resolver = await admin(system.resolver);
    expect(resolver).toMatch(/^nameserver 192\.0\.2\.53$/m);
    expect(resolver).toMatch(/^search example\.org$/m);
  });

  test("each NIC, found by its MAC, has its addresses of both families and none from the router", async () => {
    const addresses = (text: string) => text.match(/(?<=inet6? )(?!fe80)[\da-f.:]+/g)?.sort();
    expect(addresses(await admin(system.addresses(front.mac)))).toEqual(["192.0.2.41", "192.0.2.42", "2001:db8:1::41"]);
    const second = await admin(system.addresses(back.mac));
    expect(addresses(second)).toEqual(["198.51.100.41", "2001:db8:2::41"]);
    expect(second).toContain("mtu 1400");
    expect(await admin(system.allAddresses)).toMatch(/\.100[@:][^]*inet 10\.100\.0\.41/);
    expect(await ssh("admin", "echo reached", { nic: 1 })).toMatchObject({ stdout: "reached\n" });
  });

  test("it has the gateways, NetBox's routes and the site route", async () => {
    const hops = {
      "198.18.0.1": "192.0.2.1",
      "2001:db8:ffff::1": "2001:db8:1::1",
      "203.0.113.9": "198.51.100.1",
      "2001:db8:99::9": "2001:db8:2::1",
      "10.1.2.3": "198.51.100.1",
    };
    const found = await admin(Object.keys(hops).map(system.nextHop).join("; "));
    expect(found.trim().split("\n")).toEqual(Object.values(hops));
  });

  test("sudo works as each user's settings say", async () => {
    expect(await admin("sudo -n -i id -un")).toBe("root\n");
    expect((await ssh("staff", "sudo -n true")).stderr).toContain("password is required");
    expect(await ssh("staff", "sudo -S id -un", { input: `${PASSWORD}\n` })).toMatchObject({ stdout: "root\n" });
    expect(await admin("id -Gn staff; getent passwd staff")).toMatch(/\bdeploy\b.*\n.*\/sh\n$/);
  });

  test("root has no password, and cannot log in even with a key", async () => {
    expect(await admin(`sudo grep ^root: ${system.passwords}`)).toMatch(/^root:!?\*:/);
    await admin("sudo mkdir -p /root/.ssh && sudo cp .ssh/authorized_keys /root/.ssh/");
    expect((await ssh("root", "true")).stderr).toContain("Permission denied (publickey)");
  });

  test("a login with the right password is refused", async () => {
    const { code, stderr } = await ssh("staff", "true", { options: ["BatchMode=no", "PubkeyAuthentication=no"] });
    expect(code).toBe(255);
    expect(stderr).toContain("Permission denied (publickey)");
  });

  test("sshd runs with the policy, on the addresses asked for", async () => {
    const effective = (await admin("sudo sshd -T")).split("\n");
    expect(effective).toEqual(expect.arrayContaining(["disableforwarding yes", "maxauthtries 4"]));
    expect(effective.filter((line) => line.startsWith("listenaddress"))).toHaveLength(5);
  });

  test("a file arrives unchanged, with its owner and mode", async () => {
    expect(await admin("sudo cat /etc/awkward")).toBe(AWKWARD);
    expect(await admin("ls -l /etc/awkward")).toMatch(/^-rw-r----- +1 staff /);
  });

  if (system === debian) {
    test("apt installed the package", async () => {
      expect(await admin("dpkg -s probe")).toContain("install ok installed");
    });

    test("it has booted without its data disk, which a second run finds again by its unit", async () => {
      expect(await admin("grep /srv/data /etc/fstab; ls -A /srv/data")).toMatch(/^LABEL=data .*nofail.*\n$/);
      await admin("sudo /var/lib/cloud/instance/scripts/bootstrap.sh");
      expect(await admin("cat /srv/data/file; stat -c %U:%G /srv/data")).toBe("kept\nstaff:deploy\n");
      expect(await admin("grep /srv/data /etc/fstab")).toMatch(/^LABEL=other .*\n$/);
    });
  }

  test("a second run succeeds, and repeats none of the user's own steps", async () => {
    await admin("sudo /var/lib/cloud/instance/scripts/bootstrap.sh");
    expect(await admin("cat /var/log/bootstrap.status /etc/ran")).toBe("ok\ncommand\nscript\n");
  });
}
