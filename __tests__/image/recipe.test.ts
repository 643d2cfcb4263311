import { readdirSync } from "node:fs";
import { join } from "node:path";
import { buildImage } from "../../lib/image";
import { checkBuildInputs } from "../../lib/image/build-inputs";
import { buildSettings } from "../../lib/image/build-options";
import { loadImageRecipe } from "../../lib/image/recipe";
import { hash } from "../support/image-mirror";
import { scratchWith, withStandIns } from "../support/image-scratch";

const load = (name: string, content: string | Buffer) => loadImageRecipe(join(scratchWith({ [name]: content }), name));

describe("a recipe file", () => {
  const yaml = "source: debian-13\npackages: [vim]\n";

  test.each([
    ["r.yaml", yaml],
    ["windows.yaml", Buffer.from(`\ufeff${yaml.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["r.json", '{ "source": "debian-13", "packages": ["vim"] }'],
    ["commented.json", '// web servers\n{ "source": "debian-13", "packages": ["vim",], }'],
    ["r.js", 'module.exports = { source: "debian-13", packages: ["vim"] };'],
  ])("is read from %s", async (name, content) => {
    expect(await load(name, content)).toEqual({ source: "debian-13", packages: ["vim"] });
  });

  test("has paths that start at its own folder", async () => {
    const signature = { keys: "k.asc", location: "https://example.org/s" };
    const recipe = { source: "a.raw", checksum: "SUMS", signature, scripts: [{ file: "s.sh" }, { text: "true" }] };
    const folder = scratchWith({ "r.json": JSON.stringify(recipe) });
    expect(await loadImageRecipe(join(folder, "r.json"))).toEqual({
      source: join(folder, "a.raw"),
      checksum: join(folder, "SUMS"),
      signature: { ...signature, keys: join(folder, "k.asc") },
      scripts: [{ file: join(folder, "s.sh") }, { text: "true" }],
    });
  });

  test("keeps a digest, and one that is cut short, from being taken for a path", async () => {
    for (const checksum of [`sha256:${hash("a")}`, hash("a").slice(1)]) {
      expect(await load("r.json", JSON.stringify({ source: "a.raw", checksum }))).toMatchObject({ checksum });
    }
  });

  test("has all its problems told at once", async () => {
    const text =
      "source: a.raw\nosVersion: 14.10\nname: ../x\npackages: [vim git, --force]\nscripts: [s.sh]\ndisk: 9\n";
    const message = await load("r.yaml", text).catch(String);
    for (const part of [
      "6 problems",
      "osVersion: Put",
      "name: Use",
      "packages.0",
      "packages.1",
      "scripts.0",
      '"disk"',
    ]) {
      expect(message).toContain(part);
    }
  });
});

describe("before any work", () => {
  const refusal = async (recipe: Parameters<typeof buildImage>[0], options = {}, standIns = {}) => {
    const outputFolder = scratchWith();
    const build = () => buildImage(recipe, { outputFolder, cacheFolder: outputFolder, ...options });
    const message = await withStandIns(standIns, build, { alone: true }).catch(String);
    expect(readdirSync(outputFolder)).toEqual([]);
    return message;
  };

  test("every missing program is named with its package", async () => {
    const recipe = { source: "FreeBSD-14.5.qcow2.xz", checksum: "SUMS", signature: { keys: "keys" } };
    const message = await refusal(recipe, {}, { ssh: "", "ssh-keygen": "" });
    expect(String(message).match(/\S+: install \S+/g)).toEqual([
      "qemu-img: install qemu-utils",
      "qemu-system-x86_64: install qemu-system-x86",
      "xorriso: install xorriso",
      "gpg: install gnupg",
      "xz: install xz-utils",
    ]);
  });

  test.each([
    [{ source: "debian.raw", scripts: [{ file: "absent.sh" }] }, "Cannot read absent.sh"],
    [{ source: "debian.raw", sealed: true, packages: ["vim"] }, "can take no packages or scripts"],
    [{ source: "freebsd.iso", sealed: true }, "is no finished template"],
    [{ source: "debian.iso" }, "Only FreeBSD is installed from an ISO"],
    [{ source: "freebsd.qcow2" }, "--os-version"],
    [{ source: "debian.raw", diskGiB: 1.5 }, "diskGiB"],
  ])("%j is refused", async (recipe, message) => {
    expect(await refusal(recipe)).toContain(message);
  });

  test.each([
    [{ timeoutMinutes: 0 }, "timeoutMinutes"],
    [{ guestProxy: "proxy:3128" }, "guestProxy: Give an http or https URL"],
    [{ guestProxy: "http://proxy.example.org", isolateGuest: true }, "cannot reach a proxy"],
  ])("the options %j are refused", async (options, message) => {
    expect(await refusal({ source: "debian.raw" }, options)).toContain(message);
  });

  test("an output that would replace the source is refused", async () => {
    const outputFolder = scratchWith({ "debian.vmdk": "the only copy" });
    const recipe = { source: join(outputFolder, "debian.vmdk"), sealed: true };
    expect(await refusal(recipe, { outputFolder }, { "qemu-img": "" })).toContain("debian.vmdk is the source");
  });

  test("a script saved on Windows is made fit for a shell", async () => {
    const file = join(scratchWith({ "s.sh": "\ufeff#!/bin/sh\r\necho é\r\n" }), "s.sh");
    const programs = { "qemu-img": "", "qemu-system-x86_64": "", ssh: "", "ssh-keygen": "", xorriso: "" };
    const { scripts } = await withStandIns(programs, () =>
      checkBuildInputs({ source: "debian.raw", scripts: [{ file }] }),
    );
    expect(scripts).toEqual([{ name: "s.sh", text: "#!/bin/sh\necho é\n" }]);
  });
});

test("a proxy on this machine's loopback is given the address that the guest knows it by", () => {
  expect(buildSettings.parse({ guestProxy: "http://localhost:3128" }).guestProxy).toBe("http://10.0.2.2:3128/");
});
