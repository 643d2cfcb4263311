// The scripts are executed, with stand-ins for FreeBSD's commands and for ssh.
import { setTimeout as sleep } from "node:timers/promises";
import { readGuestRecords } from "../../../lib/guest/records";
import { acceptGuest } from "../../../lib/sync/accept";
import released from "../../fixtures/guests-of-a469a3d.json";
import { PASSWORD_HASH } from "../../support/guests";
import { MIB } from "../../support/scratch-disks";
import { scratchFolders } from "../../support/scratch-folder";
import { ScratchRunningGuest, ScratchSsh } from "../../support/scratch-running-guest";
import { keyOf, macOf, nicAt, ScratchSite, vmAt } from "../../support/scratch-site";

const folderWith = scratchFolders();
const [OLD, NEW, LOST, THEIRS] = ["old", "new", "lost", "theirs"].map(keyOf);
const admin = (...sshKeys: string[]) => ({ name: "admin", sshKeys });

/** Each VM has the one NIC of its id. */
function running(records: any[], settings: object = { users: [admin(OLD)] }, built?: any) {
  const guests = records.map(({ id }) => new ScratchRunningGuest([macOf(id)]));
  const site = new ScratchSite(folderWith(), new ScratchSsh(guests, [OLD, NEW])).set(records, settings);
  const configs = site.build(built);
  const boot = () => guests.map((guest, index) => guest.firstBoot(configs[`vm-${records[index].id}`]));
  return { site, guests, guest: guests[0], boot };
}

function booted(...args: Parameters<typeof running>) {
  const result = running(...args);
  expect(new Set(result.boot())).toEqual(new Set(["ok"]));
  return result;
}

describe("one guest through its life", () => {
  const sizes = (root: number, data: number) => ({
    1: { name: "root", size: root },
    2: { name: "data", size: data },
    3: { name: "archive", size: 1 },
  });
  const first = {
    users: [admin(OLD), { name: "leaver", sshKeys: [OLD], groups: ["wheel"], passwordHash: PASSWORD_HASH }],
    nameservers: ["192.0.2.53"],
    disks: { data: { mount: "/srv/data" }, archive: { mount: "/srv/archive" } },
    commands: ["echo command >>/etc/ran"],
  };
  let site: ScratchSite;
  let guest: ScratchRunningGuest;
  let synced: object;

  function setLater({ gateway = "192.0.2.1", key = NEW, more = {} } = {}) {
    const interfaces = {
      ...nicAt(1, "192.0.2.51", { gateway }),
      ...nicAt(2, "198.51.100.41", { routes: { "203.0.113.0/24": "198.51.100.1" } }),
    };
    const disks = { ...sizes(20, 2), 4: { name: "logs", size: 1 } };
    site.set([vmAt(1, "", { name: "web2", interfaces, disks })], {
      ...first,
      users: [admin(key), { name: "joiner", sshKeys: [NEW], sudo: false, groups: ["deploy"] }],
      nameservers: ["192.0.2.54"],
      sshd: { port: 2222 },
      disks: { ...first.disks, logs: { mount: "/srv/logs", fileSystem: "ufs" } },
      ...more,
    });
  }

  test("its first boot formats the blank disk and keeps the pool on the other, and leaves nothing to sync", async () => {
    const started = running([vmAt(1, "192.0.2.41", { disks: sizes(10, 1), disk: undefined })], first);
    ({ site, guest } = started);
    guest.plug("da1", 2).plug("da2", 1).scribble("da1", 512);
    guest.write("state/da1.zfs", `older 77 ${60 * MIB}\n`);
    expect(started.boot()).toEqual(["ok"]);
    expect(guest.mounts).toEqual(["older /srv/archive", "data /srv/data"]);
    expect(await site.status()).toMatchObject({ outcome: "ok" });
    expect(await site.sync({ write: false })).toMatchObject([{ outcome: "unchanged", messages: [] }]);
  });

  test("until the apply has added its NIC, nothing is changed", async () => {
    setLater();
    const before = guest.everything;
    const messages = [expect.stringContaining(`no NIC has the MAC ${macOf(2)}. Apply`)];
    expect(await site.sync()).toMatchObject([{ outcome: "failed", messages }]);
    expect(guest.everything).toEqual(before);
  });

  test("a preview names each change, shows no hash and writes nothing", async () => {
    guest.write("home/admin/.ssh/authorized_keys", `${OLD}\n${THEIRS}`);
    guest.write("home/leaver/work", "mine");
    guest.setNics([macOf(1), macOf(2)]);
    guest.plug("da3", 3);
    for (const device of ["da0", "da2"]) guest.resize(device, 256 * MIB);
    const before = guest.everything;
    const [{ outcome, changes }] = await site.sync({ write: false });
    expect(outcome).toBe("differs");
    expect(changes.map(({ topic, text }) => `${topic} ${text}`)).toEqual(
      expect.arrayContaining([
        "accounts - the password of leaver",
        "accounts - group of leaver: wheel",
        "accounts + the account joiner",
        "network + ifconfig_vmx1=inet 198.51.100.41/24",
        "network - ifconfig_vmx0=inet 192.0.2.41/24",
        "resolver nameserver 192.0.2.54",
        "hostname + web2",
        "sshd + Port 2222",
        "disks grow the root file system",
        "disks grow the pool of disk data",
        "disks format disk logs as ufs, and mount it on /srv/logs",
      ]),
    );
    expect(JSON.stringify(changes)).not.toContain("saltsalt");
    expect(guest.everything).toEqual(before);
    expect([guest.mounts.length, readGuestRecords(site.file).size]).toEqual([2, 0]);
  });

  test("a sync makes them, spares other people's keys and files, and runs no command again", async () => {
    expect(await site.sync()).toMatchObject([{ outcome: "synced", messages: [] }]);
    expect(["admin", "leaver", "joiner"].map((user) => guest.keysOf(user))).toEqual([[THEIRS, NEW], [], [NEW]]);
    expect(guest.sudoers).toEqual(["admin ALL=(ALL) NOPASSWD:ALL"]);
    expect(guest.text("etc/master.passwd")).toContain("leaver:*:");
    expect(guest.text("etc/group").match(/.+:.+/g)).toEqual(["deploy:joiner"]);
    expect([guest.text("home/leaver/work"), guest.text("etc/ran")]).toEqual(["mine", "command\n"]);
    expect(guest.addresses).toEqual(["192.0.2.51", "198.51.100.41"]);
    expect(guest.text("state/routes")).toContain("203.0.113.0/24 198.51.100.1");
    expect(guest.mounts).toEqual(["older /srv/archive", "data /srv/data", "/dev/gpt/logs /srv/logs"]);
    expect(guest.text("etc/fstab")).toContain("/dev/gpt/logs /srv/logs ufs");
    expect(guest.callsOf(/^(zpool create|newfs)/)).toHaveLength(2);
    expect(readGuestRecords(site.file).get(1)).toMatchObject({
      address: "192.0.2.51",
      sshPort: 2222,
      hostKeys: ["ssh-ed25519 AAAAhost"],
      fingerprint: site.load().vms[0].vm.fingerprint,
    });
    synced = guest.everything;
  });

  test("they outlast a reboot, and a second sync finds nothing to do", async () => {
    guest.reboot([macOf(1), macOf(2)]);
    expect(guest.everything).toEqual(synced);
    expect(await site.sync({ write: false })).toMatchObject([{ outcome: "unchanged" }]);
  });

  test("a wrong gateway is taken back, with all else in that change", async () => {
    const users = [admin(NEW, OLD), { name: "joiner", groups: ["wheel"], passwordHash: PASSWORD_HASH, shell: "awk" }];
    setLater({ gateway: "192.0.2.99", more: { users } });
    const log = expect.arrayContaining([expect.stringContaining("the gateway 192.0.2.99 does not answer")]);
    expect(await site.sync()).toMatchObject([{ outcome: "undone", log }]);
    expect(guest.everything).toEqual(synced);
  });

  test("a key that nobody holds is taken back, and so is a name, a resolver and a port", async () => {
    const record = readGuestRecords(site.file);
    setLater({ key: LOST, more: { hostname: "other", nameservers: ["192.0.2.55"], sshd: { port: 2200 } } });
    const messages = [expect.stringContaining("No new login confirmed"), expect.any(String)];
    expect(await site.sync({ confirmSeconds: 10 })).toMatchObject([{ outcome: "undone", messages }]);
    expect(guest.everything).toEqual(synced);
    expect(readGuestRecords(site.file)).toEqual(record);
  });

  test("a reboot takes back a change that waits to be confirmed, and a second sync cannot start meanwhile", async () => {
    setLater({ key: LOST });
    const syncing = site.sync({ confirmSeconds: 100_000 });
    while (guest.text("var/lib/netbox-vsphere/pending/change.status") !== "ok\n") await sleep(50);
    const second = new ScratchSite(folderWith(), new ScratchSsh([guest], [LOST]));
    second.set([vmAt(1, "192.0.2.51")], { users: [admin(LOST)], sshd: { port: 2222 } }).build();
    const messages = expect.arrayContaining([expect.stringContaining("another sync is under way")]);
    expect(await second.sync()).toMatchObject([{ outcome: "failed", messages }]);

    guest.reboot([macOf(1), macOf(2)]);
    expect(await syncing).toMatchObject([{ outcome: "undone" }]);
    expect(guest.everything).toEqual(synced);
  });

  test("a boot that numbers the NICs otherwise leaves each its addresses", () => {
    guest.reboot([macOf(2), macOf(1)]);
    expect(guest.addresses).toEqual(["198.51.100.41", "192.0.2.51"]);
  });
});

test("a guest that a469a3d built is synced, and from then on ignores guestinfo", async () => {
  const { record, settings, extraConfig } = released.freebsd;
  const { site, guest } = booted([record], settings, { "vm-1": extraConfig });
  const [preview] = await site.sync({ write: false });
  expect(preview).toMatchObject({ messages: [], changes: [{ topic: "cloud-init" }] });

  site.set([vmAt(1, "192.0.2.51")], { ...settings, users: [admin(NEW)] });
  expect(await site.sync()).toMatchObject([{ outcome: "synced", messages: [] }]);
  expect([guest.keysOf("admin"), guest.addresses]).toEqual([[NEW], ["192.0.2.51"]]);
  expect(guest.read("var/lib/cloud/instance/manual-clean")).toBe("");
  expect(readGuestRecords(site.file).get(1)?.fingerprint).toBe(site.load().vms[0].vm.fingerprint);
});

test("a changed command is not run, and keeps the guest stale until it is accepted", async () => {
  const { site, guest } = booted([vmAt(1, "192.0.2.41")]);
  const isStale = () => readGuestRecords(site.file).get(1)?.fingerprint !== site.load().vms[0].vm.fingerprint;
  const commands = ["echo command >>/etc/ran"];
  site.set([vmAt(1, "192.0.2.41")], { users: [admin(NEW)], commands });
  const messages = [expect.stringContaining("changed settings: commands.")];
  expect(await site.sync()).toMatchObject([{ outcome: "synced", messages }]);
  expect([guest.read("etc/ran"), isStale()]).toEqual([undefined, true]);

  const [managed] = site.load().vms;
  expect(acceptGuest(managed).outcome).toBe("accepted");
  managed.records.save();
  site.set([vmAt(1, "192.0.2.41")], { users: [admin(OLD)], commands });
  expect(await site.sync()).toMatchObject([{ outcome: "synced", messages: [] }]);
  expect([guest.keysOf("admin"), isStale()]).toEqual([[OLD], false]);
});

test("a new gateway outranks the router of a lease, as the old one did", async () => {
  const leasing = (gateway: string) => {
    const interfaces = { ...nicAt(1, "192.0.2.41", { ip: ["192.0.2.41/24", "10.9.0.41/24"], gateway }), ...lease };
    return [vmAt(1, "", { interfaces })];
  };
  const lease = nicAt(2, "", { ip: "dhcp" });
  const { site, guest, boot } = running(leasing("192.0.2.1"));
  guest.setNics([macOf(1), macOf(2)]);
  expect(boot()).toEqual(["ok"]);
  site.set(leasing("10.9.0.1"), { users: [admin(OLD)] });
  expect(await site.sync()).toMatchObject([{ outcome: "synced" }]);
  expect(guest.text("etc/dhclient.conf")).toBe("supersede routers 10.9.0.1;\n");
});

test("the administrator can be replaced by another", async () => {
  const { site, guest } = booted([vmAt(1, "192.0.2.41")]);
  site.set([vmAt(1, "192.0.2.41")], { users: [{ name: "ops", sshKeys: [NEW] }] });
  expect(await site.sync()).toMatchObject([{ outcome: "synced" }]);
  expect([guest.sudoers, guest.keysOf("admin")]).toEqual([["ops ALL=(ALL) NOPASSWD:ALL"], []]);
});

test("an address is handed on in order, a swap is refused, and an unreachable guest stops no other", async () => {
  const at = (...hosts: number[]) => hosts.map((host, index) => vmAt(index + 1, `192.0.2.${host}`));
  const { site, guests } = booted(at(11, 12, 13));
  const outcomes = async () => (await site.sync()).map(({ outcome }) => outcome);
  const addresses = () => guests.flatMap((guest) => guest.addresses);

  site.set(at(12, 11, 13), { users: [admin(OLD)] });
  expect(await outcomes()).toEqual(["failed", "failed", "unchanged"]);
  expect(addresses()).toEqual(["192.0.2.11", "192.0.2.12", "192.0.2.13"]);

  guests[2].write("state/sshd", "");
  site.set(at(12, 22, 23), { users: [admin(OLD)] });
  expect(await outcomes()).toEqual(["synced", "synced", "unreachable"]);
  expect(addresses()).toEqual(["192.0.2.12", "192.0.2.22", "192.0.2.13"]);
});

test("another machine at the guest's address is left alone", async () => {
  const { site, guest } = booted([vmAt(1, "192.0.2.41")]);
  guest.write("var/lib/cloud/data/instance-id", "netbox-vm-2\n");
  site.set([vmAt(1, "192.0.2.41")], { users: [admin(NEW)] });
  const messages = ["Another machine answers at 192.0.2.41, and was left alone."];
  expect(await site.sync()).toMatchObject([{ outcome: "unreachable", messages }]);
  expect(guest.keysOf("admin")).toEqual([OLD]);
});

describe("status", () => {
  test("gives the end of a failed step's log, and of no other", async () => {
    const commands = [`for n in ${Array.from({ length: 20 }, (_, n) => n).join(" ")}; do echo line $n; done; false`];
    const { site, boot } = running([vmAt(1, "192.0.2.41")], { users: [admin(OLD)], commands });
    boot();
    const { outcome, messages, log } = await site.status();
    expect({ outcome, messages }).toEqual({ outcome: "failed", messages: ["Failed steps: command-1"] });
    expect(log).toHaveLength(10);
    expect(log.slice(-2)).toEqual(["line 19", expect.stringContaining("command-1 ended with 1")]);
  });

  test("is running until the reboot that was asked for, and waits for it", async () => {
    const { site, guest } = booted([vmAt(1, "192.0.2.41")], { users: [admin(OLD)], reboot: true });
    expect(await site.status()).toMatchObject({ outcome: "running", messages: ["It is about to reboot."] });
    guest.write("state/sshd", "");
    const waiting = site.status(Date.now() + 600_000);
    guest.write("state/boottime", `${Math.ceil(Date.now() / 1000)}`);
    await sleep(100);
    guest.reboot([macOf(1)]);
    expect(await waiting).toMatchObject({ outcome: "ok" });
  });
});
