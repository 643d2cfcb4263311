import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type InstallerRecipe,
  type ReleaseRecipe,
  renderInstallerConfig,
  writeReleaseKit,
} from "../../lib/image/media";
import { sha512Crypt } from "../../lib/image/media/sha512-crypt";
import { attempt, run } from "../../rig/run";
import { rescueScript } from "../../templates/media/rescue";
import { mirrorRecipe, rescueRecipe, ufsRecipe } from "../support/media-recipes";

let folder: string;
beforeAll(async () => void (folder = await mkdtemp(join(tmpdir(), "media-scripts-"))));
afterAll(() => rm(folder, { recursive: true }));

async function expectClean(script: string) {
  expect(await attempt("shellcheck", ["--norc", "-"], { input: script })).toEqual({ code: 0, stdout: "", stderr: "" });
}

describe("shellcheck passes", () => {
  test.each<[string, InstallerRecipe]>([
    ["default", {}],
    ["mirror", mirrorRecipe],
    ["UFS", ufsRecipe],
  ])("both parts of the %s installerconfig, as csplit cuts them at every #! line", async (name, recipe) => {
    await run("csplit", ["-s", "-f", join(folder, name), "-", "/^#!/", "{*}"], {
      input: renderInstallerConfig(recipe),
    });
    for (const part of ["00", "01"]) await expectClean(await readFile(join(folder, name + part), "utf8"));
    await expect(readFile(join(folder, `${name}02`))).rejects.toThrow("ENOENT");
  });

  test.each<[string, Partial<ReleaseRecipe>]>([
    ["plain", { filesystem: "ufs", swap: false }],
    ["full", { kernelConfig: "WEB", patches: ["WEB"], reproducible: true, packageRepository: { url: "https://a/b" } }],
  ])("the scripts of a %s release kit", async (name, recipe) => {
    await writeFile(join(folder, "WEB"), "ident WEB\n+++ b/file\n");
    await writeReleaseKit({ commit: "a".repeat(40), ...recipe }, { output: join(folder, name), baseFolder: folder });
    for (const file of ["build.sh", "release.conf", "vsphere.conf"]) {
      await expectClean(await readFile(join(folder, name, file), "utf8"));
    }
  });

  test("the rescue script, with every setting and with one address", async () => {
    const interfaces = [{ name: "vmx0", mac: "00:50:56:00:00:01", addresses: ["192.0.2.12/24"] }];
    await expectClean(rescueScript(rescueRecipe));
    await expectClean(rescueScript({ host: { ...rescueRecipe.host, interfaces } }));
  });
});

test.each(["a", "mfsroot", "abcde-fghjk-mnpqr-stuvw", "é".repeat(40)])(
  "hashes %s as OpenSSL does",
  async (password) => {
    const hash = await run("openssl", ["passwd", "-6", "-salt", "pepper./", "-stdin"], { input: password });
    expect(sha512Crypt(password, "$6$pepper./")).toBe(hash.trim());
  },
);
