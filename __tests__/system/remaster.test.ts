import { existsSync } from "node:fs";
import { mkdtemp, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readIsoFile } from "../../lib/image/media/iso-contents";
import { remasterIso } from "../../lib/image/media/remaster";
import { attempt, run } from "../../rig/run";
import { BIOS_STATUS, EFI_STATUS, EXIT_DEVICE } from "../support/boot-programs";
import { INSTALLER_LABEL, type MadeIso, makeInstallerIso } from "../support/freebsd-iso";

const OVMF = ["/usr/share/ovmf/OVMF.fd", "/usr/share/edk2/ovmf/OVMF_CODE.fd"].find(existsSync) ?? "OVMF.fd";
const added = { "/etc/installerconfig": "PARTITIONS=DEFAULT\n", "boot/loader.conf": 'autoboot_delay="1"\n' };

let folder: string;
let original: MadeIso;
let copy: string;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "remaster [test] "));
  original = await makeInstallerIso(folder);
  copy = join(folder, "-copy.iso");
  await remasterIso(original.path, copy, added);
});
afterAll(() => rm(folder, { recursive: true, force: true }));

const xorriso = (iso: string, ...commands: string[]) => run("xorriso", ["-indev", iso, ...commands]);

/** The boot entries as xorriso reports them, with the bytes that each points at. */
async function bootEntries(iso: string) {
  const bytes = await readFile(iso);
  const report = await xorriso(iso, "-report_el_torito", "plain");
  return [...report.matchAll(/boot img : +\d+ +(\w+) +y +none +\S+ +\S+ +(\d+) +(\d+)/g)].map(
    ([, platform, sectors, block]) => [platform, bytes.subarray(+block * 2048).toString("base64", 0, +sectors * 512)],
  );
}

test("the original hides its boot images, as FreeBSD's do", async () => {
  expect(await xorriso(original.path, "-report_el_torito", "plain")).not.toContain("img path");
});

test("keeps the label", async () => {
  expect(await xorriso(copy, "-pvd_info")).toContain(`Volume Id    : ${INSTALLER_LABEL}\n`);
});

test("keeps both boot images, byte for byte", async () => {
  expect(await bootEntries(copy)).toEqual([
    ["BIOS", original.biosImage.toString("base64")],
    ["UEFI", original.efiImage.toString("base64")],
  ]);
});

test.each([
  ["BIOS", [], BIOS_STATUS],
  ["UEFI", ["-bios", OVMF], EFI_STATUS],
])("%s firmware boots the copy", async (_, firmware, status) => {
  const machine = ["-accel", "tcg", "-nodefaults", "-display", "none", "-no-reboot", "-device", EXIT_DEVICE];
  const outcome = await attempt("qemu-system-x86_64", [...machine, ...firmware, "-cdrom", copy], { timeout: 180_000 });
  expect(outcome).toMatchObject({ code: status });
});

test("adds and replaces files, as root's", async () => {
  expect(await readIsoFile(copy, "/etc/installerconfig")).toBe("PARTITIONS=DEFAULT\n");
  expect(await readIsoFile(copy, "/boot/loader.conf")).toBe('autoboot_delay="1"\n');
  expect(await xorriso(copy, "-lsl", "/etc/installerconfig")).toMatch(/^-rw-r--r-- +1 0 +0 /);
});

test("keeps every other name, mode, owner and link", async () => {
  const listing = async (iso: string) =>
    (await xorriso(iso, "-find", "/", "-not", "-type", "d", "-exec", "lsdl"))
      .split("\n")
      .filter((line) => !/installerconfig|loader\.conf|eltorito/.test(line));
  const kept = await listing(copy);
  expect(kept).toEqual(await listing(original.path));
  expect(kept).toContainEqual(expect.stringMatching(/^-r-sr-xr-x .*\/usr\/bin\/su/));
  expect(kept).toContainEqual(expect.stringContaining("-> '/tmp/bsdinstall_etc/resolv.conf'"));
});

test("stores hard links once", async () => {
  expect((await stat(copy)).size - (await stat(original.path)).size).toBeLessThan(500_000);
});

test("a copy can be remastered in turn", async () => {
  const second = join(folder, "second.iso");
  await remasterIso(copy, second, { "/etc/installerconfig": "again\n" });
  expect(await bootEntries(second)).toEqual(await bootEntries(copy));
  expect(await readIsoFile(second, "/etc/installerconfig")).toBe("again\n");
});

test("takes an EFI image whole where the catalogue understates it", async () => {
  const [source, output] = [join(folder, "understated.iso"), join(folder, "whole.iso")];
  const bytes = await readFile(original.path);
  bytes.writeUInt16LE(1, bytes.readUInt32LE(17 * 2048 + 71) * 2048 + 96 + 6);
  await writeFile(source, bytes);
  await remasterIso(source, output, {});
  expect(await bootEntries(output)).toEqual(await bootEntries(copy));
});

describe("refuses, and writes nothing for,", () => {
  const refused = async (source: string, message: RegExp, options = {}) => {
    const target = await mkdtemp(join(folder, "out-"));
    await expect(remasterIso(source, join(target, "out.iso"), added, options)).rejects.toThrow(message);
    expect(await readdir(target)).toEqual([]);
  };

  test("a missing ISO", () => refused(join(folder, "missing.iso"), /no such file/));

  test("a file that is no ISO", async () => {
    await writeFile(join(folder, "page.iso"), "<html>");
    await refused(join(folder, "page.iso"), /is not an ISO image/);
  });

  test("a cut ISO", async () => {
    await writeFile(join(folder, "cut.iso"), (await readFile(original.path)).subarray(0, 1_000_000));
    await refused(join(folder, "cut.iso"), /is cut short/);
  });

  test("an ISO that does not boot", async () => {
    await run("xorriso", ["-outdev", join(folder, "data.iso"), "-mkdir", "/data"]);
    await refused(join(folder, "data.iso"), /is not bootable/);
  });

  test("an interrupted job", () => refused(original.path, /abort/i, { signal: AbortSignal.abort() }));
});

test("never replaces the original", async () => {
  await expect(remasterIso(original.path, original.path, added)).rejects.toThrow(/is the original ISO/);
});
