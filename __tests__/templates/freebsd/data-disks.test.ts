import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { FreeBsdDisks, MIB, type WantedDisks } from "../../support/scratch-disks";

const WRITES = /^(zpool (create|import|online)|zfs (set|mount)|gpart (?!show)|newfs|growfs|mount -[tu]|sysrc|chown)/;
const DATA: WantedDisks = { data: { at: "scsi:0:1", mount: "/srv/data" } };

function holdingPool(guest: FreeBsdDisks, name = "old") {
  guest.plug("da1", 1).scribble("da1", 16384);
  guest.write("state/da1.zfs", `${name} 77 ${60 * MIB}\n`);
  return guest;
}

describe("a guest with a ZFS disk and a UFS disk, whose devices are in the opposite order", () => {
  const guest = new FreeBsdDisks().plug("da2", 1).plug("da1", 8);
  const wanted: WantedDisks = {
    data: { at: "scsi:0:1", mount: "/srv/data", options: ["recordsize=16K"] },
    "Hard disk 8": { at: "scsi:0:8", mount: "/srv/data/logs", fileSystem: "ufs", options: ["noatime"] },
  };

  test("a preview says what it would do, and writes nothing", () => {
    expect(guest.setUp(wanted, { preview: true })).toBe("ok");
    expect(guest.changes).toEqual([
      "format disk data as zfs, and mount it on /srv/data",
      "format disk Hard disk 8 as ufs, and mount it on /srv/data/logs",
    ]);
    expect(guest.callsOf(WRITES)).toEqual([]);
  });

  test("each is found by its unit, formatted, and mounted by its name", () => {
    expect(guest.setUp(wanted)).toBe("ok");
    expect(guest.callsOf(WRITES)).toEqual([
      "zpool create -o autoexpand=on -O recordsize=16K -O compression=lz4 -m /srv/data data da2",
      "sysrc zfs_enable=YES",
      "gpart create -s gpt da1",
      "gpart add -t freebsd-ufs -a 1m -l scsi0_8 da1",
      "newfs -U -j /dev/da1p1",
      "mount -t ufs -o rw,noatime /dev/gpt/scsi0_8 /srv/data/logs",
    ]);
    expect(guest.text("etc/fstab")).toBe(
      "# the template's\n/dev/gpt/scsi0_8 /srv/data/logs ufs rw,noatime,failok,late 0 0 # bootstrap\n",
    );
  });

  test("a second run changes nothing", () => {
    expect(guest.setUp(wanted)).toBe("ok");
    expect([...guest.changes, ...guest.callsOf(WRITES)]).toEqual([]);
  });

  test("grown disks are grown, and a new one is found, under the labels that they have", () => {
    for (const device of ["da1", "da2"]) guest.resize(device, 128 * MIB);
    guest.plug("da3", 2);
    const renamed = { db: wanted.data, logs: wanted["Hard disk 8"], extra: { at: "scsi:0:2", mount: "/srv/extra" } };
    expect(guest.setUp(renamed)).toBe("ok");
    expect(guest.callsOf(WRITES)).toEqual([
      "zpool online -e data /dev/da2",
      "gpart recover da1",
      "gpart resize -i 1 -a 1m da1",
      "growfs -y /dev/gpt/scsi0_8",
      "zpool create -o autoexpand=on -O compression=lz4 -m /srv/extra extra da3",
    ]);
    expect(guest.setUp(renamed)).toBe("ok");
    expect(guest.changes).toEqual([]);
  });

  test("new options and an owner are applied in place", () => {
    const changed = {
      data: { ...wanted.data, options: ["atime=off"], owner: "postgres:postgres" },
      logs: { ...wanted["Hard disk 8"], options: ["noexec"] },
    };
    expect(guest.setUp(changed)).toBe("ok");
    expect(guest.callsOf(WRITES)).toEqual([
      "zfs set atime=off data",
      "mount -u -o rw,noexec /dev/gpt/scsi0_8 /srv/data/logs",
      "chown postgres:postgres /srv/data",
    ]);
    expect(guest.text("etc/fstab").match(/^\/dev.*/gm)).toEqual([expect.stringContaining("rw,noexec,failok")]);
  });

  test("a mounted disk is not moved", () => {
    expect(guest.setUp({ data: { at: "scsi:0:1", mount: "/srv/other" } })).toBe("failed: disk-data");
    expect(guest.log).toContain("disk data is mounted on /srv/data. Unmount it, to have it on /srv/other.");
  });

  test("a boot checks the UFS disk, and goes on without it if it is missing", () => {
    const boot = () => guest.run(`${guest.path("etc/rc.d/bootstrap_fsck")} faststart`).status;
    expect(boot()).toBe(0);
    rmSync(guest.path("dev/gpt/scsi0_8"));
    expect(boot()).toBe(0);
    expect(guest.callsOf(/^fsck/)).toEqual(["fsck -p -t ufs /dev/gpt/scsi0_8"]);
  });
});

describe("a disk is not formatted", () => {
  test.each([
    ["at its start", 0],
    ["where UFS has its superblock", 65536],
    ["in its last sector, as GELI has", 64 * MIB - 512],
  ])("with data of no known kind %s", (_, offset) => {
    const guest = new FreeBsdDisks().plug("da1", 1);
    guest.scribble("da1", offset);
    expect(guest.setUp(DATA)).toBe("failed: disk-data");
    expect(guest.log).toContain("disk data holds data of an unknown kind, and is left as it is.");
    expect(guest.callsOf(WRITES)).toEqual([]);
  });

  test.each([
    ["dd", "exit 1"],
    ["dd", ""],
    ["head", "exit 1"],
    ["cmp", "exit 2"],
    ["diskinfo", "exit 1"],
    ["camcontrol", "exit 1"],
  ])("when %s does no more than `%s`", (program, body) => {
    const guest = new FreeBsdDisks({ [program]: body }).plug("da1", 1);
    expect(guest.setUp(DATA)).toBe("failed: disk-data");
    expect(guest.callsOf(WRITES)).toEqual([]);
  });

  test("with a partition table, however empty", () => {
    const guest = new FreeBsdDisks().plug("da1", 1);
    guest.run("camcontrol reprobe da1 && gpart create -s gpt da1");
    expect(guest.setUp(DATA)).toBe("failed: disk-data");
    expect(guest.log).toContain("holds partitions other than one of UFS with a label");
    expect(guest.callsOf(WRITES)).toEqual([]);
  });

  test.each([
    ["would hide the files in /srv/data", (guest: FreeBsdDisks) => guest.write("srv/data/base", "")],
    ["/srv/data is a link", (guest: FreeBsdDisks) => symlinkSync(guest.path("media"), guest.path("srv/data"))],
    [
      "fstab has a line",
      (guest: FreeBsdDisks) => guest.write("etc/fstab", `nas:/x ${guest.path("srv/data")} nfs rw\n`),
    ],
  ])("where the answer is: %s", (message, prepare) => {
    const guest = new FreeBsdDisks().plug("da1", 1);
    prepare(guest);
    expect(guest.setUp(DATA)).toBe("failed: disk-data");
    expect(guest.log).toContain(message);
    expect(guest.callsOf(WRITES)).toEqual([]);
  });
});

describe("a disk that holds a pool", () => {
  test("is imported and mounted, and not written to", () => {
    const guest = holdingPool(new FreeBsdDisks());
    const before = readFileSync(guest.path("dev/da1"));
    expect(guest.setUp(DATA)).toBe("ok");
    expect(guest.mounts).toEqual(["old /srv/data"]);
    expect(readFileSync(guest.path("dev/da1")).equals(before)).toBe(true);
  });

  test.each([
    ["another system may be using it", { IN_USE_ELSEWHERE: "yes" }, DATA],
    ["one of its datasets would cover /usr", { DATASETS: "old/usr\t/usr\n" }, DATA],
    ["the settings say UFS", {}, { data: { ...DATA.data, fileSystem: "ufs" as const } }],
  ])("stays out if %s", (_, env, wanted) => {
    const guest = holdingPool(new FreeBsdDisks());
    expect(guest.setUp(wanted, { env })).toBe("failed: disk-data");
    expect(guest.read("state/old.imported")).toBeUndefined();
    expect(guest.mounts).toEqual([]);
  });

  test("is not taken for the root pool of the same name", () => {
    const guest = holdingPool(new FreeBsdDisks(), "zroot");
    guest.write("state/zroot.imported", "1\n");
    expect(guest.setUp(DATA)).toBe("failed: disk-data");
    expect(guest.callsOf(/^zfs/)).toEqual([]);
  });
});

test("a missing disk stops only itself and the disk inside it, and no iSCSI disk stands in for it", () => {
  const guest = new FreeBsdDisks().plug("da1", 1, "iscsi0").plug("da2", 2).plug("da3", 3);
  const wanted = {
    ...DATA,
    wal: { at: "scsi:0:2", mount: "/srv/data/wal" },
    web: { at: "scsi:0:3", mount: "/srv/web" },
  };
  expect(guest.setUp(wanted)).toBe("failed: disk-data disk-wal");
  expect(guest.log).toContain("disk data is not at SCSI(0:1).");
  expect(guest.mounts).toEqual(["web /srv/web"]);
});

test("controller 0 is the boot disk's, whichever the kernel finds first, and a third makes the others uncertain", () => {
  const wanted = { ...DATA, far: { at: "scsi:1:1", mount: "/srv/far" } };
  const guestWith = (...controllers: string[]) =>
    new FreeBsdDisks({}, { controllers, bootOn: "pvscsi1" }).plug("da1", 1, "pvscsi0").plug("da2", 1, "pvscsi1");
  const two = guestWith("pvscsi0", "pvscsi1");
  expect(two.setUp(wanted)).toBe("ok");
  expect(two.callsOf(/^zpool create/).map((call) => call.split(" -m ")[1])).toEqual([
    "/srv/data data da2",
    "/srv/far far da1",
  ]);
  const three = guestWith("pvscsi0", "pvscsi1", "mpt0");
  expect(three.setUp(wanted)).toBe("failed: disk-far");
  expect(three.log).toContain("SCSI controller 1 cannot be told from the others");
});
