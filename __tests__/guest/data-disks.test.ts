import { parseInventory, type GuestDefaults } from "../../lib";
import { settleFleet } from "../../lib/fleet/settle";
import type { FleetSettings } from "../../lib/fleet/settings";
import { warningsOf } from "../../lib/fleet/warnings";
import { dataDisksOf } from "../../templates/data-disks";
import { context, disks, vm } from "../support/fleet";
import { ADMIN, refusalOf, renderGuest } from "../support/guests";

const at = (name: string, address: string, sizeGiB = 10) => ({ name, address, sizeGiB });
const HOST = { disks: [at("boot", "scsi:0:0"), at("data", "scsi:0:1"), at("logs", "scsi:0:2")] };
const refusal = (data: object, more: object = {}, host: object = {}) =>
  refusalOf({ disks: { data }, ...more }, { ...HOST, ...host });

function settle(records: object[], guest: GuestDefaults = {}, more: Partial<FleetSettings> = {}) {
  const settings = { inventory: parseInventory(records), guest: { users: [ADMIN], ...guest }, ...more };
  const fleet = settleFleet(settings);
  expect(fleet.problems).toEqual([]);
  return { ...fleet, warnings: warningsOf(fleet, settings) };
}

test.each([
  ...["/", "/etc", "/etc/ssh/", "/usr", "/usr/local", "/usr/local/etc/sudoers.d", "/var", "/var/lib", "/var/log"],
  ...["/var/db", "/var/lib/cloud/x", "/boot/efi", "/root", "/home", "/usr/home", "/tmp", "/dev/shm"],
])("a mount on %s is refused", (mount) => {
  expect(refusal({ mount })).toContain("where a disk would hide files of the system. Give a folder such as /srv/data.");
});

test.each(["/srv", "/opt/", "/etcd", "/var/lib/postgresql", "/var/db/mysql", "/usr/local/www", "/home/shared"])(
  "a mount on %s is allowed",
  (mount) => expect(refusal({ mount })).toBe(""),
);

test.each<[object, string, object?, object?]>([
  [{ mount: "/srv/../etc" }, "Give an absolute path"],
  [{ mount: "//etc" }, "Give an absolute path"],
  [{ mount: "/my data" }, "Give an absolute path"],
  [{ mountpoint: "/srv" }, 'has no setting "mountpoint"'],
  [{ mount: "/home/admin" }, "would hide the SSH keys in the home of admin"],
  [{ mount: "/srv" }, "would hide /srv/motd", { files: [{ path: "/srv/motd", content: "" }] }],
  [{ mount: "/srv", options: ["mountpoint=/etc"] }, "where and when a disk is mounted is no option"],
  [{ mount: "/srv", options: ["a,b"] }, "Give one option"],
  [{ mount: "/srv", options: ["noatime"] }, "ZFS takes properties"],
  [{ mount: "/srv", fileSystem: "xfs" }, "which is for Linux"],
  [{ mount: "/srv", fileSystem: "zfs" }, "which is for FreeBSD", {}, { os: "rocky9" }],
  [{ mount: "/srv" }, "is the boot disk", {}, { disks: [at("data", "scsi:0:0")] }],
  [{ mount: "/srv" }, "only SCSI disks", {}, { disks: [HOST.disks[0], at("data", "sata:0:1")] }],
  [{ mount: "/srv" }, "shares its name", {}, { disks: [...HOST.disks, at("data", "scsi:0:3")] }],
  [{ mount: "/srv" }, "cannot tell apart", {}, { disks: [HOST.disks[0], at("data", "scsi:1:0"), at("b", "scsi:2:0")] }],
  [{}, 'has the mount point of disk "', { disks: { data: { mount: "/srv" }, logs: { mount: "/srv/" } } }],
])("%j is refused: %s", (data, message, ...more) => expect(refusal(data, ...more)).toContain(message));

test.each(["zroot", "mirror1", "log", "cidata", "scsi0_2", "Data", "thirteenchars", "constructor!"])(
  "a disk named %s is labelled by its place",
  (name) => {
    const { guest } = renderGuest(
      { disks: { [name]: { mount: "/srv" } } },
      { disks: [HOST.disks[0], at(name, "scsi:0:1")] },
    );
    expect(dataDisksOf(guest)).toMatchObject([{ label: "scsi0_1" }]);
  },
);

test("only a guest that has the disk becomes stale, and again when the disk grows", () => {
  const settings = { disks: { data: { mount: "/srv" } } };
  const before = renderGuest().fingerprint;
  expect(renderGuest({}, HOST).fingerprint).toBe(before);
  expect(renderGuest(settings, { disks: [HOST.disks[0], HOST.disks[2]] }).fingerprint).toBe(before);
  const mounted = renderGuest(settings, HOST).fingerprint;
  expect(mounted).toMatch(new RegExp(`^${before} disks=\\w+$`));
  expect(renderGuest(settings, { disks: [HOST.disks[0], at("data", "scsi:0:1", 20)] }).fingerprint).not.toBe(mounted);
});

describe("in a fleet", () => {
  const sizes = (...ids: number[]) => disks(Object.fromEntries(ids.map((id) => [id, 10])));
  const addresses = (record: object, more: Partial<FleetSettings> = {}) =>
    settle([record], {}, more).blueprints[0].host.disks!.map(({ name, address }) => `${name} ${address}`);

  test("released disks hold their slots, and unit 7 is passed over", () => {
    const releasedDisks = [2, 3, 4, 5, 6, 7].map((disk) => ({ vm: 1, disk, action: "delete" as const }));
    expect(addresses(vm(1, sizes(1, 2, 8)), { releasedDisks })).toEqual(["disk1 scsi:0:0", "disk8 scsi:0:8"]);
  });

  test("an adopted VM's disks are where it has them, and a looped VM's follow its first", () => {
    const adopt = () => ({ disks: [{ label: "Hard disk 1" }, { label: "Hard disk 2", address: "scsi:1:3" }] });
    expect(addresses(vm(1, sizes(1, 2, 3)), { adopt })).toEqual(["disk1 scsi:0:0", "disk2 scsi:1:3", "disk3 scsi:0:2"]);
    expect(addresses(vm(1, sizes(1, 2)), { fromLoop: { vms: [1] } })).toEqual(["disk1 scsi:0:0", "disk2 scsi:0:1"]);
  });

  test("a disk's custom field gives the mount point, and the settings the rest", () => {
    const record = vm(1, sizes(1, 2));
    record.disks[2].custom_fields = { guest_mount: "/srv/www" };
    const { blueprints } = settle([record], { disks: { disk2: { mount: "/srv", owner: "www" } }, allowFromNetBox: [] });
    expect(dataDisksOf(blueprints[0].guest!.guest)).toMatchObject([{ mount: "/srv/www", owner: "www" }]);

    record.disks[2].custom_fields = { guest_mount: "/etc" };
    expect(settleFleet({ inventory: parseInventory([record]), guest: { users: [ADMIN] } }).problems).toMatchObject([
      { where: "the mount points of its disks in NetBox", message: expect.stringContaining('disk2.mount is "/etc"') },
    ]);
  });

  test("a config context can mount a disk", () => {
    const record = vm(1, { ...sizes(1, 2), ...context({ guest: { disks: { disk2: { mount: "/srv" } } } }) });
    expect(dataDisksOf(settle([record]).blueprints[0].guest!.guest)).toMatchObject([{ address: "scsi:0:1" }]);
  });

  test("a name that no VM has is warned of", () => {
    const wanted = { disk2: { mount: "/srv" }, dsik3: { mount: "/opt" } };
    expect(settle([vm(1, sizes(1, 2)), vm(2)], { disks: wanted }).warnings).toEqual([
      '`guest.disks` has "dsik3", and none of its VMs has such a disk. Check the name.',
    ]);
  });
});
