import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { extract } from "tar-stream";
import { ownPackage } from "../../lib/own-package";
import { createProject } from "../../lib/scaffold/create-project";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const installed = {
  ...ownPackage(),
  version: "1.0.0",
  root: folderWith({
    "package.json": {},
    "dist/lib/index.js": "code",
    "examples/inventory.json": {},
    "node_modules/other/index.js": "not ours",
  }),
};
const TARBALL = "vendor/cdktf-netbox-vsphere-1.0.0.tgz";

async function vendored() {
  const folder = folderWith();
  await createProject(folder, {}, installed);
  return { folder, bytes: readFileSync(join(folder, TARBALL)) };
}

test("by default the project depends on a copy of the running library", async () => {
  const { folder, bytes } = await vendored();
  const names = [];
  const archive = extract();
  archive.end(gunzipSync(bytes));
  for await (const entry of archive) names.push(entry.resume().header.name);

  expect(names).toEqual(["package/package.json", "package/dist/lib/index.js", "package/examples/inventory.json"]);
  expect(readFileSync(join(folder, "package.json"), "utf8")).toContain(`"cdktf-netbox-vsphere": "file:${TARBALL}"`);
  expect((await vendored()).bytes).toEqual(bytes);
});

test("a folder that cannot take the copy is left as it was", async () => {
  const folder = folderWith({ vendor: "a file" });
  await expect(createProject(folder, {}, installed)).rejects.toThrow("vendor");
  expect(readdirSync(folder)).toEqual(["vendor"]);
});
