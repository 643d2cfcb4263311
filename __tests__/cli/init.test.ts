import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { devDependencies, peerDependencies } from "../../package.json";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const FILES = ".gitignore README.md cdktf.json inventory.json main.test.ts main.ts package.json tsconfig.json".split(
  " ",
);
const folderWith = scratchFolders();
const init = (folder: string, spec = "^1.2.3") => cli("init", folder, "--package", spec);
const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const packageOf = (folder: string) => JSON.parse(read(folder, "package.json"));

test("it makes the folder, and lists what it wrote", async () => {
  const folder = join(folderWith(), "sites", "Zürich DC #2");
  const { code, stdout, stderr } = await init(folder);

  expect(code).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(FILES);
  expect(stdout.trimEnd().split("\n").sort()).toEqual(FILES.map((name) => join(folder, name)));
  expect(stderr).toContain("npm install");
  expect(packageOf(folder)).toMatchObject({ name: "zurich-dc-2", private: true });
  expect(JSON.parse(read(folder, "cdktf.json")).sendCrashReports).toBe("false");
  expect(read(folder, ".gitignore")).toContain("*.tfstate\n");
});

test("the project has every peer and tool at the version that is tested here, and no cdktf-cli", async () => {
  const folder = folderWith();
  await init(folder);
  const { dependencies, devDependencies: tools } = packageOf(folder);
  const { "cdktf-netbox-vsphere": library, ...peers } = dependencies;

  expect(library).toBe("^1.2.3");
  expect(Object.keys(peers)).toEqual(Object.keys(peerDependencies));
  expect(Object.keys(tools).join(" ")).toBe("@swc/core @swc/jest @types/jest @types/node jest tsx typescript");
  expect(devDependencies).toMatchObject({ ...peers, ...tools });
});

test.each(FILES.filter((name) => name !== "README.md"))("it writes nothing where %s exists", async (name) => {
  const folder = folderWith({ [name]: "mine" });
  expect(await init(folder)).toMatchObject({ code: 1, stderr: expect.stringContaining(`already has ${name},`) });
  expect(readdirSync(folder)).toEqual([name]);
  expect(read(folder, name)).toBe("mine");
});

test("it does not write through a link whose target is missing", async () => {
  const [folder, elsewhere] = [folderWith(), folderWith()];
  symlinkSync(join(elsewhere, "target"), join(folder, "main.ts"));
  expect((await init(folder)).code).toBe(1);
  expect(existsSync(join(elsewhere, "target"))).toBe(false);
});

test("a repository's own README and other files are kept", async () => {
  const folder = folderWith({ "README.md": "mine", LICENSE: "ours" });
  expect((await init(folder)).code).toBe(0);
  expect([read(folder, "README.md"), read(folder, "LICENSE")]).toEqual(["mine", "ours"]);
});

describe("--package", () => {
  test.each([
    ["git+https://git.example.org/ops/library.git#v1", "git+https://git.example.org/ops/library.git#v1"],
    ["https://files.example.org/library.tgz", "https://files.example.org/library.tgz"],
    ["cdktf-netbox-vsphere@0.2", "0.2"],
  ])("%s is written as %s", async (spec, written) => {
    const folder = folderWith();
    await init(folder, spec);
    expect(packageOf(folder).dependencies["cdktf-netbox-vsphere"]).toBe(written);
  });

  test.each(["", "file:"])("a path (%s) is rewritten to start at the project", async (prefix) => {
    const parent = folderWith({ "library.tgz": "" });
    await init(join(parent, "site"), prefix + relative(process.cwd(), join(parent, "library.tgz")));
    expect(packageOf(join(parent, "site")).dependencies["cdktf-netbox-vsphere"]).toBe("file:../library.tgz");
  });

  test.each([
    ["missing.tgz", "does not exist"],
    ["", "needs a version"],
    [".", "is a folder"],
  ])("%j is refused", async (spec, reason) => {
    const folder = join(folderWith(), "site");
    mkdirSync(folder);
    expect(await init(folder, spec)).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
    expect(readdirSync(folder)).toEqual([]);
  });
});
