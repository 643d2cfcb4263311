import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { LinuxDisks, MIB, type WantedDisks } from "../../support/scratch-disks";

const WRITES = /^(mkfs|resize2fs|mount |chown)/;
const DATA: WantedDisks = { data: { at: "scsi:0:1", mount: "/srv/data" } };
const AT_BOOT = "nofail,x-systemd.before=local-fs.target 0 2 # bootstrap";

const oneController = (standIns = {}) => new LinuxDisks(standIns).controller(2, "vmw_pvscsi").plug("sda", 2, 0);
const contentOf = (guest: LinuxDisks) => readFileSync(guest.path("dev/sdb"));

test("a blank disk is formatted, mounted by label, grown, and then left alone", () => {
  const guest = oneController().plug("sdb", 2, 1);
  const wanted = { data: { ...DATA.data, options: ["noatime", "nodev"] } };
  expect(guest.setUp(wanted, { preview: true })).toBe("ok");
  expect(guest.changes).toEqual(["format disk data as ext4, and mount it on /srv/data"]);
  expect(guest.callsOf(WRITES)).toEqual([]);

  expect(guest.setUp(wanted)).toBe("ok");
  expect(guest.text("etc/fstab")).toBe(`# the template's\nLABEL=data /srv/data ext4 noatime,nodev,${AT_BOOT}\n`);
  expect(guest.mounts).toEqual(["/dev/sdb /srv/data"]);
  expect(guest.read("sys/class/scsi_host/host2/scan")).toBe("- - -\n");

  guest.resize("sdb", 128 * MIB);
  expect(guest.setUp(wanted)).toBe("ok");
  expect(guest.callsOf(WRITES)).toEqual(["resize2fs /dev/sdb"]);
  expect(guest.setUp(wanted)).toBe("ok");
  expect(guest.changes).toEqual([]);
});

test.each([
  ["old", /^LABEL=old /m],
  ["", /^UUID=[\da-f-]{36} /m],
  ["two words", /^UUID=/m],
  ["twin", /^UUID=/m],
])("a file system with the label %j is mounted as it is", (label, source) => {
  const guest = oneController().plug("sdb", 2, 1).plug("sdc", 2, 2);
  execFileSync("mkfs.ext4", ["-q", "-L", label, guest.path("dev/sdb")]);
  execFileSync("mkfs.ext4", ["-q", "-L", "twin", guest.path("dev/sdc")]);
  const before = contentOf(guest);
  expect(guest.setUp(DATA)).toBe("ok");
  expect(guest.text("etc/fstab")).toMatch(source);
  expect(contentOf(guest).equals(before)).toBe(true);
});

test.each([
  ["dos", (guest: LinuxDisks) => guest.scribble("sdb", 510, Buffer.from([0x55, 0xaa]))],
  ["swap", (guest: LinuxDisks) => execFileSync("mkswap", [guest.path("dev/sdb")], { stdio: "ignore" })],
  ["ext2", (guest: LinuxDisks) => execFileSync("mkfs.ext2", ["-q", guest.path("dev/sdb")])],
  ["data of an unknown kind", (guest: LinuxDisks) => guest.scribble("sdb", 4096)],
  ["data of an unknown kind", (guest: LinuxDisks) => guest.scribble("sdb", 64 * MIB - 4)],
])("a disk that holds %s is not touched", (kind, prepare) => {
  const guest = oneController().plug("sdb", 2, 1);
  prepare(guest);
  const before = contentOf(guest);
  expect(guest.setUp(DATA)).toBe("failed: disk-data");
  expect(guest.log).toContain(`disk data holds ${kind}, and is left as it is.`);
  expect(contentOf(guest).equals(before)).toBe(true);

  guest.write("state/mounts", `/dev/sda1 /\n/dev/mapper/data ${guest.path("srv/data")}\n`);
  expect(guest.setUp(DATA)).toBe("ok");
  expect(guest.changes).toEqual([]);
});

test.each(["wipefs", "blockdev", "dd", "cmp", "findmnt"])("nothing is formatted when %s fails", (program) => {
  const guest = oneController({ [program]: "exit 2" }).plug("sdb", 2, 1);
  expect(guest.setUp(DATA)).toBe("failed: disk-data");
  expect(guest.callsOf(WRITES)).toEqual([]);
});

test("ext4 is not replaced by the XFS that the settings ask for", () => {
  const guest = oneController({ "mkfs.xfs": "" }).plug("sdb", 2, 1);
  execFileSync("mkfs.ext4", ["-q", guest.path("dev/sdb")]);
  expect(guest.setUp({ data: { ...DATA.data, fileSystem: "xfs" } })).toBe("failed: disk-data");
  expect(guest.log).toContain("holds ext4, not xfs");
  expect(guest.callsOf(WRITES)).toEqual([]);
});

test("controllers go by the firmware's names, and disks on SAS by their phy", () => {
  const guest = new LinuxDisks()
    .controller(0, "mptsas", "SCSI2")
    .controller(1, "vmw_pvscsi", "SCSI1")
    .controller(2, "vmw_pvscsi", "SCSI0")
    .controller(3, "iscsi_tcp");
  guest
    .plug("sda", 2, 0)
    .plug("sdb", 3, 1)
    .plug("sdc", 0, 0, 1)
    .plug("sdd", 0, 1, 4)
    .plug("sde", 1, 1)
    .plug("sdf", 2, 1);
  const wanted = Object.fromEntries([0, 1, 2].map((bus) => [`d${bus}`, { at: `scsi:${bus}:1`, mount: `/srv/${bus}` }]));
  expect(guest.setUp(wanted)).toBe("ok");
  expect(guest.mounts).toEqual(["/dev/sdf /srv/0", "/dev/sde /srv/1", "/dev/sdc /srv/2"]);
});

test("without such names, controller 0 is the boot disk's", () => {
  const guest = oneController().controller(1, "vmw_pvscsi").plug("sdb", 1, 1).plug("sdc", 2, 1);
  expect(guest.setUp({ ...DATA, far: { at: "scsi:1:1", mount: "/srv/far" } })).toBe("ok");
  expect(guest.mounts).toEqual(["/dev/sdc /srv/data", "/dev/sdb /srv/far"]);
});
