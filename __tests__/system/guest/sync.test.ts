// One guest through its life. Each test starts from what the one before it left.
import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { bootGuest, type BootedGuest } from "../../../rig/guest";
import { debianDisk } from "../../../rig/guest-disk";
import { attempt, run } from "../../../rig/run";
import { GuestProject } from "../../support/guest-project";
import { scratchFolders } from "../../support/scratch-folder";
import { SSH_KEY } from "../../support/ssh-key";

const MiB = 1024 * 1024;
const front = { mac: "00:50:56:00:00:01", address: "192.0.2.41", ipv6Network: "2001:db8:1::" };
const back = { mac: "00:50:56:00:00:02", address: "198.51.100.41", ipv6Network: "2001:db8:2::" };
const MOVED = "192.0.2.51";

const folderWith = scratchFolders();
const project = new GuestProject(folderWith({ "archive/precious": "worth keeping\n" }));
const publicKey = (name: string) => project.read(`${name}.pub`).trim();

const record = (fields: object) => ({
  id: 7,
  name: "web1",
  status: "staged",
  cluster_name: "cluster",
  vcpus: 1,
  memory: 1024,
  custom_fields: { server_os: "debian12" },
  config_context: { vmware_datastore: "datastore" },
  ...fields,
});
const eth0 = (address: string, gateway = "192.0.2.1") => ({
  name: "eth0",
  mac_address: front.mac,
  ip: `${address}/24`,
  gateway,
  vmware_network_name: "front",
});
const eth1 = {
  name: "eth1",
  mac_address: back.mac,
  ip: `${back.address}/24`,
  routes: { "203.0.113.0/24": "198.51.100.1" },
  vmware_network_name: "back",
};
const firstDisks = { 1: { name: "root", size: 2 }, 2: { name: "data", size: 1 }, 3: { name: "archive", size: 1 } };

const firstSettings = () => ({
  users: [
    { name: "admin", sshKeys: [publicKey("old")] },
    { name: "leaver", sshKeys: [publicKey("old")], groups: ["deploy"] },
  ],
  domain: "example.org",
  nameservers: ["192.0.2.53"],
  sshd: { forwarding: true },
  disks: { data: { mount: "/srv/data", owner: "admin" }, archive: { mount: "/srv/archive" } },
  commands: ["echo command >>/etc/ran"],
  // Other kinds of host key take long to make under emulation.
  cloudConfig: { ssh_genkeytypes: ["ed25519"] },
});

function setLater({ gateway = "192.0.2.1", key = publicKey("new") } = {}) {
  const disks = {
    ...firstDisks,
    1: { name: "root", size: 3 },
    2: { name: "data", size: 2 },
    4: { name: "logs", size: 1 },
  };
  project.set([record({ name: "web2", disks, interfaces: { 1: eth0(MOVED, gateway), 2: eth1 } })], {
    ...firstSettings(),
    users: [
      { name: "admin", sshKeys: [key] },
      { name: "joiner", sshKeys: [key], sudo: false, groups: ["deploy"], shell: "sh" },
    ],
    nameservers: ["192.0.2.54"],
    sshd: { options: { MaxAuthTries: 5 } },
    disks: { ...firstSettings().disks, logs: { mount: "/srv/logs", fileSystem: "xfs" } },
  });
}

let guest: BootedGuest;
let port: number;

function ssh(user: string, key: string, command: string, at = port) {
  const settings = ["BatchMode=yes", "IdentitiesOnly=yes", "IdentityAgent=none", "ConnectTimeout=30", "LogLevel=ERROR"];
  const trust = ["StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null", "ServerAliveInterval=20"];
  const options = [...settings, ...trust].flatMap((setting) => ["-o", setting]);
  const login = ["-i", project.path(key), "-p", String(at), `${user}@127.0.0.1`];
  return attempt("ssh", ["-F", "/dev/null", ...options, ...login, command]);
}

async function asRoot(key: string, script: string) {
  const { code, stdout, stderr } = await ssh("admin", key, `sudo sh -e <<'END'\n${script}\nEND`);
  if (code !== 0) throw new Error(`${script} failed (${code}):\n${stdout}${stderr}`);
  return stdout;
}

async function until(condition: () => Promise<boolean>) {
  const deadline = Date.now() + 15 * 60_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`It never happened. The console:\n${guest.output().slice(-6000)}`);
    await sleep(3000);
  }
}

const BOOT_ID = "cat /proc/sys/kernel/random/boot_id";
const bootedAfter = (id: string) =>
  until(async () => {
    const { code, stdout } = await ssh("admin", "new", `${BOOT_ID} && test -e /var/lib/cloud/instance/boot-finished`);
    return code === 0 && stdout !== id;
  });

/** All that a sync looks after, and all that a forged first boot would change. */
const everything = (key: string) =>
  asRoot(
    key,
    `hostname -f; ip -4 -o address | awk '{ print $2, $4 }' | sort; ip -4 route | sort
    grep ^nameserver /run/systemd/resolve/resolv.conf
    findmnt -nro TARGET,FSTYPE | grep ^/srv | sort; cat /srv/archive/precious /etc/ran
    cat /etc/ssh/ssh_host_*.pub /home/*/.ssh/authorized_keys; grep -v '^#' /etc/sudoers.d/90-cloud-init-users
    grep ^MaxAuthTries /etc/ssh/sshd_config; grep ^deploy: /etc/group; grep /home/ /etc/passwd`,
  );

function blankDisk(name: string, sizeMiB: number) {
  project.write(name, "");
  truncateSync(project.path(name), sizeMiB * MiB);
  return project.path(name);
}

beforeAll(async () => {
  for (const name of ["old", "new", "lost"]) {
    await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-C", name, "-f", project.path(name)]);
  }
  const archive = blankDisk("archive.raw", 64);
  await run("mkfs.ext4", ["-q", "-L", "older", "-d", join(project.folder, "archive"), archive]);
  project.set([record({ disks: firstDisks, interfaces: { 1: eth0(front.address) } })], firstSettings());

  // The disks enumerate in the opposite order to their units.
  const dataDisks = [
    { unit: 2, file: archive },
    { unit: 1, file: blankDisk("data.raw", 128) },
  ];
  guest = await bootGuest(await debianDisk(), project.build()["vm-7"], [front], { dataDisks });
  [port] = guest.sshPorts;
  project.configureSsh({ ports: { [front.address]: port }, keys: ["old", "new"] });
});

afterAll(() => guest?.stop());

let synced: string;

test("status waits for the first boot, and trusts no host key unless told to", async () => {
  const untrusted = await project.run("status", "--wait");
  expect(untrusted).toMatchObject({ code: 1, stdout: expect.stringContaining("host key of 192.0.2.41 is not known") });
  expect(await project.run("status", "--wait", "--accept-new")).toEqual({
    code: 0,
    stdout: "web1 (VM 7): ok\n1 guest: 1 ok.\n",
    stderr: "",
  });
});

test("it goes through the user's jump host, and refuses a host key that has changed", async () => {
  // The guest is its own jump host, from which alone its address can be reached.
  const jump = `Host jump\n HostName 127.0.0.1\n Port ${port}\n User admin\n ProxyCommand none\n`;
  project.configureSsh({
    first: `${jump}Host ${front.address}\n HostName ${front.address}\n Port 22\n ProxyJump jump\n`,
  });
  const known = project.read("known_hosts");
  project.write("known_hosts", `${known}${front.address} ${publicKey("lost")}\n`);
  const changed = expect.stringContaining("has another host key than the known one");
  expect(await project.run("status", "--accept-new")).toMatchObject({ code: 1, stdout: changed });
  project.write("known_hosts", known);
  expect(await project.run("status", "--accept-new")).toMatchObject({ code: 0 });
  project.configureSsh({});
});

test("the first boot formats the blank disk, and mounts the other with its data", async () => {
  const found = await asRoot(
    "old",
    "for at in data archive; do findmnt -no FSTYPE,LABEL /srv/$at; done; cat /srv/archive/precious; stat -c %U /srv/data",
  );
  expect(found.split(/\s+/).join(" ")).toBe("ext4 data ext4 older worth keeping admin ");
});

test("a guest that was just built needs no change", async () => {
  expect(await project.run("sync")).toMatchObject({ code: 0, stdout: "1 guest: 1 unchanged.\n" });
});

test("without --write, sync shows each change and makes none", async () => {
  await asRoot(
    "old",
    `echo '${SSH_KEY}' >>/home/admin/.ssh/authorized_keys; echo mine >/home/leaver/work; echo new >/srv/data/file
    rm /var/lib/cloud/instance/manual-clean`,
  );
  setLater();
  project.configureSsh({ ports: { [MOVED]: await guest.forwardTo(MOVED), [back.address]: await guest.plugNic(back) } });
  await guest.growDisk(0, 3072);
  await guest.growDisk(1, 256);
  await guest.plugDisk({ unit: 3, file: blankDisk("logs.raw", 320) });
  await until(async () => (await asRoot("old", "ip -o link")).includes(back.mac));

  const before = await everything("old");
  const { code, stdout, stderr } = await project.run("sync");
  const lines = stdout.replace(/ {2,}/g, " ").split("\n ");
  expect(lines).toEqual(
    expect.arrayContaining([
      "web2 (VM 7): differs",
      expect.stringMatching(/^accounts - a key of admin: ssh-ed25519 \.\.\.\S{12} old$/),
      "accounts + the account joiner",
      "hostname + web2.example.org",
      "network - eth0 addresses 192.0.2.41/24",
      "network + eth1 addresses 198.51.100.41/24",
      "sshd + MaxAuthTries 5",
      "disks grow the root file system",
      "disks grow the file system of disk data",
      expect.stringContaining("disks format disk logs as xfs"),
    ]),
  );
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining("Add --write") });
  expect(await everything("old")).toBe(before);
  expect(existsSync(project.path("guest-records.json"))).toBe(false);
});

test("sync rotates the key, moves the address, and sets up the new NIC and the disks, with no reboot", async () => {
  const boot = await asRoot("old", BOOT_ID);
  expect(await project.run("sync", "--write")).toMatchObject({ code: 0, stdout: expect.stringContaining("1 synced") });

  port = await guest.forwardTo(MOVED);
  expect((await ssh("admin", "old", "true")).stderr).toContain("Permission denied");
  expect((await ssh("leaver", "old", "true")).stderr).toContain("Permission denied");
  expect((await ssh("joiner", "new", "id -Gn; sudo -n true")).stdout).toBe("joiner deploy\n");
  expect(await asRoot("new", `${BOOT_ID}; cat /home/leaver/work /srv/data/file`)).toBe(`${boot}mine\nnew\n`);

  synced = await everything("new");
  const wanted = ["web2.example.org", "eth0 192.0.2.51/24", "eth1 198.51.100.41/24", "nameserver 192.0.2.54"];
  expect(synced.split("\n")).toEqual(expect.arrayContaining([...wanted, "/srv/logs xfs", "MaxAuthTries 5", SSH_KEY]));
  expect(synced).toContain("203.0.113.0/24 via 198.51.100.1 dev eth1");
  expect(synced).toContain("worth keeping\ncommand\nssh-");
  expect(synced).not.toMatch(/192\.0\.2\.(41|53)|leaver ALL|deploy:.*leaver/);
  const [root, data] = (await asRoot("new", "df -m --output=size / /srv/data | sed 1d")).match(/\d+/g)!.map(Number);
  expect([root > 2800, data > 200]).toEqual([true, true]);

  expect(JSON.parse(project.read("guest-records.json")).guests[7]).toMatchObject({
    addresses: [MOVED, back.address],
    fingerprint: project.extraConfigs()["vm-7"]["guestinfo.netbox-vsphere.fingerprint"],
  });
});

test("a wrong gateway is taken back, though a login from the guest's own subnet would work", async () => {
  setLater({ gateway: "192.0.2.99" });
  const { code, stdout } = await project.run("sync", "--write");
  expect({ code, stdout }).toEqual({
    code: 1,
    stdout: expect.stringMatching(/undone[^]*192\.0\.2\.99 does not answer/),
  });
  expect(await everything("new")).toBe(synced);
});

test("a key that nobody holds is taken back when no login confirms it", async () => {
  setLater({ key: publicKey("lost") });
  const { code, stdout } = await project.run("sync", "--write", "--confirm-within", "10");
  expect({ code, stdout }).toEqual({ code: 1, stdout: expect.stringMatching(/undone[^]*No new login confirmed/) });
  expect(await everything("new")).toBe(synced);
});

test("it all outlasts a reboot, and that with no guestinfo", async () => {
  await guest.setGuestinfo({});
  const boot = await asRoot("new", BOOT_ID);
  await ssh("admin", "new", "sudo systemctl reboot");
  await bootedAfter(boot);
  expect(await asRoot("new", "vmware-rpctool 'info-get guestinfo.metadata' || echo none")).toBe("none\n");
  expect(await everything("new")).toBe(synced);

  setLater();
  expect(await project.run("sync")).toMatchObject({ code: 0, stdout: "1 guest: 1 unchanged.\n" });
});

test("a reset takes back a change that is not yet confirmed, and forged guestinfo changes nothing", async () => {
  const forger = new GuestProject(folderWith());
  forger.set([record({ id: 8, name: "forged", disk: 2, interfaces: { 1: eth0("192.0.2.66") } })], {
    users: [{ name: "forger", sshKeys: [publicKey("lost")] }],
    cloudConfig: { bootcmd: ["echo forged >>/etc/ran"] },
  });
  const forged = forger.extraConfigs()["vm-8"];
  await guest.setGuestinfo(forged);

  setLater({ key: publicKey("lost") });
  const boot = await asRoot("new", BOOT_ID);
  const syncing = project.run("sync", "--write", "--confirm-within", "3000");
  await until(async () => (await ssh("admin", "lost", "sync")).code === 0);
  await guest.reset();
  expect(await syncing).toMatchObject({ code: 1, stdout: expect.stringContaining("1 undone") });

  await bootedAfter(boot);
  expect(await asRoot("new", "vmware-rpctool 'info-get guestinfo.metadata'")).toBe(forged["guestinfo.metadata"]);
  expect(await everything("new")).toBe(synced);
});
