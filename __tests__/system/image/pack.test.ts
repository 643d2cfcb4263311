import { appendFileSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildCommand } from "../../../lib/cli/image/build";
import type { BuiltImage } from "../../../lib/image";
import { archiveOf } from "../../../lib/image/ova/archive";
import { run } from "../../../rig/run";
import { bootSectorDisk, packDisk } from "../../support/image-disks";
import { hash } from "../../support/image-mirror";
import { scratchWith } from "../../support/image-scratch";
import { runCommand } from "../../support/run-command";

const GIB = 2 ** 30;

/** A source is hashed whole, so a large one is given in a format that leaves its holes out. */
async function converted(raw: string, format: string) {
  const path = join(scratchWith(), `debian-small.${format}`);
  await run("qemu-img", ["convert", "-f", "raw", "-O", format, raw, path]);
  return path;
}

describe("a disk of over 8 GiB, with data at both ends", () => {
  const disk = bootSectorDisk("start", 9 * GIB);
  const unpacked = scratchWith();
  const member = (extension: string) => join(unpacked, `debian-small.${extension}`);
  const query = async (path: string) =>
    (
      await run("xmllint", ["--xpath", path.replace(/(?<=[/@])([A-Za-z]+)/g, "*[local-name()='$1']"), member("ovf")])
    ).trim();
  let built: BuiltImage;

  beforeAll(async () => {
    appendFileSync(disk, "end".repeat(512));
    built = await packDisk(await converted(disk, "qcow2"), { firmware: "efi", hardwareVersion: 21 });
    await run("tar", ["-xf", built.ova, "-C", unpacked]);
  });

  test("is packed descriptor first, and its manifest's digests hold", async () => {
    expect(await run("bsdtar", ["-tf", built.ova])).toBe("debian-small.ovf\ndebian-small.mf\ndebian-small.vmdk\n");
    const checked = await run("sha256sum", ["--check", "--strict", member("mf")], { cwd: unpacked });
    expect(checked).toBe("debian-small.ovf: OK\ndebian-small.vmdk: OK\n");
    expect(readFileSync(member("mf"), "utf8")).toMatch(/^SHA256\(debian-small\.ovf\)= \w{64}\n/);
    expect(built.record.ova.digest).toBe(`sha256:${hash(readFileSync(built.ova))}`);
  });

  test("gives a stream-optimized VMDK with the same contents", async () => {
    expect(await run("qemu-img", ["compare", "-f", "raw", disk, member("vmdk")])).toContain("Images are identical");
    const vmdk = readFileSync(member("vmdk"));
    expect(vmdk.readUInt32LE(4)).toBe(3);
    expect(vmdk.toString("latin1", 512, 2048)).toMatch(/createType="streamOptimized".*adapterType = "lsilogic"/s);
    expect(vmdk.length % 512).toBe(0);
    expect(vmdk.subarray(-512)).toEqual(Buffer.alloc(512));
  });

  test("is described exactly, in whole GiB and with no vApp options", async () => {
    expect(await query("string(//File/@size)")).toBe(String(readFileSync(member("vmdk")).length));
    expect(await query("string(//File/@href)")).toBe("debian-small.vmdk");
    expect(await query("string(//Disk/@capacity)")).toBe("10");
    expect(JSON.parse(await run("qemu-img", ["info", "--output=json", member("vmdk")]))["virtual-size"]).toBe(10 * GIB);
    expect(await query("string(//VirtualSystemType)")).toBe("vmx-21");
    expect(await query("string(//Config[@key='firmware']/@value)")).toBe("efi");
    expect(await query("count(//ProductSection | //@transport)")).toBe("0");
  });

  test("gives the same bytes when it is packed again, from another format", async () => {
    const again = await packDisk(await converted(disk, "vmdk"), { firmware: "efi", hardwareVersion: 21 });
    expect(hash(readFileSync(again.ova))).toBe(hash(readFileSync(built.ova)));
  });
});

test.each(["tar", "bsdtar"])("%s reads the size of a member of over 8 GiB", async (program) => {
  const folder = scratchWith({ "big.vmdk": "" });
  truncateSync(join(folder, "big.vmdk"), 9 * GIB);
  // The member is all zeros, so the archive is its header and a hole.
  for await (const header of archiveOf([join(folder, "big.vmdk")])) {
    writeFileSync(join(folder, "big.ova"), header);
    break;
  }
  truncateSync(join(folder, "big.ova"), 512 + 9 * GIB + 1024);
  expect(await run(program, ["-tvf", join(folder, "big.ova")])).toMatch(/ 9663676416 .* big\.vmdk\n$/);
});

test("the command packs what `image release` leaves, with its list of packages", async () => {
  const raw = readFileSync(bootSectorDisk("release"));
  const folder = scratchWith({ "web.raw": raw, "web.raw.packages": "sudo 1.9.17\npy311-cloud-init 25.2\n" });
  await run("xz", [join(folder, "web.raw")]);
  const digest = hash(readFileSync(join(folder, "web.raw.xz")));
  writeFileSync(join(folder, "CHECKSUM.SHA256"), `SHA256 (web.raw.xz) = ${digest}\n`);
  writeFileSync(join(folder, "r.yaml"), "source: web.raw.xz\nchecksum: CHECKSUM.SHA256\nos: freebsd\ndiskGiB: 4\n");

  const flags = ["--recipe", join(folder, "r.yaml"), "--sealed", "--disk", "6", "--out", join(folder, "out"), "--json"];
  const { stdout, stderr } = await runCommand(buildCommand(), ...flags);
  const { ova, recordFile, record } = JSON.parse(stdout);
  expect(stderr).toContain("Writing web.ova");
  expect(ova).toBe(join(folder, "out", "web.ova"));
  expect(record).toMatchObject({
    source: { location: "web.raw.xz", digest: `sha256:${digest}`, verifiedBy: "checksum" },
    hardware: { guestId: "freebsd13_64Guest", firmware: "bios", diskGiB: 6 },
    packages: [
      { name: "py311-cloud-init", version: "25.2" },
      { name: "sudo", version: "1.9.17" },
    ],
  });
  expect(readFileSync(recordFile, "utf8")).not.toContain(folder);
});

test("a source that cannot be used leaves the last build as it was", async () => {
  const [out, disk] = [scratchWith(), await converted(bootSectorDisk("good", 2 * GIB), "qcow2")];
  const { ova } = await packDisk(disk, { name: "t" }, out);
  const before = hash(readFileSync(ova));
  const others = scratchWith({ "debian.qcow2": "<html>Not found</html>" });
  await run("qemu-img", ["create", "-f", "qcow2", "-b", disk, "-F", "qcow2", join(others, "debian-overlay.qcow2")]);
  const flat = ["-O", "vmdk", "-o", "subformat=monolithicFlat"];
  await run("qemu-img", ["convert", ...flat, bootSectorDisk("flat"), join(others, "debian-split.vmdk")]);

  const pack = (source: string, recipe = {}) => packDisk(source, { name: "t", ...recipe }, out);
  await expect(pack(join(others, "debian.qcow2"))).rejects.toThrow("is not a bootable disk");
  await expect(pack(join(others, "debian-overlay.qcow2"))).rejects.toThrow("keeps its data in another file");
  await expect(pack(join(others, "debian-split.vmdk"))).rejects.toThrow("keeps its data in another file");
  await expect(pack(disk, { diskGiB: 1 })).rejects.toThrow("Ask for a disk of 2 GiB or more");
  expect(readdirSync(out)).toEqual(["t.ova", "t.ova.json", "t.vmdk"]);
  expect(hash(readFileSync(ova))).toBe(before);
});
