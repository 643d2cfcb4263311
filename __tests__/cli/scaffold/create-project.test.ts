import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { extract } from "tar-stream";
import { createProject } from "../../../lib/cli/scaffold/create-project";
import { ownPackage } from "../../../lib/own-package";
import { scratchFolders } from "../../support/scratch-folder";

const folderWith = scratchFolders();
const installed = {
  ...ownPackage(),
  version: "1.0.0",
  root: folderWith({
    "package.json": {},
    "dist/lib/index.js": "code",
    "examples/inventory.json": {},
    "examples/netbox/set-up.sh": "#!/bin/sh\n",
    "node_modules/other/index.js": "not ours",
  }),
};
const TARBALL = "vendor/cdktf-netbox-vsphere-1.0.0.tgz";

async function vendored() {
  const folder = folderWith();
  await createProject(folder, {}, installed);
  return { folder, bytes: readFileSync(join(folder, TARBALL)) };
}

test("by default the project depends on a copy of the running library, whose scripts can be run", async () => {
  const { folder, bytes } = await vendored();
  const modes = [];
  const archive = extract();
  archive.end(gunzipSync(bytes));
  for await (const entry of archive) modes.push([entry.resume().header.name, entry.header.mode]);

  expect(modes).toEqual([
    ["package/package.json", 0o644],
    ["package/dist/lib/index.js", 0o644],
    ["package/examples/inventory.json", 0o644],
    ["package/examples/netbox/set-up.sh", 0o755],
  ]);
  expect(readFileSync(join(folder, "package.json"), "utf8")).toContain(`"cdktf-netbox-vsphere": "file:${TARBALL}"`);
  expect((await vendored()).bytes).toEqual(bytes);
});

test("a folder that cannot take the copy is left as it was", async () => {
  const folder = folderWith({ vendor: "a file" });
  await expect(createProject(folder, {}, installed)).rejects.toThrow("vendor");
  expect(readdirSync(folder)).toEqual(["vendor"]);
});
