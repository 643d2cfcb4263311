import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../../rig/run";
import { vm } from "../support/fleet";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const npm = (script: string, env = {}) =>
  attempt("npm", ["run", "--silent", script], { cwd: join(__dirname, "../.."), env });

test("npm start synthesizes the example with cdktf, and says what comes next", async () => {
  const outdir = join(folderWith({}), "out");
  const { code, stdout } = await npm("start", { CDKTF_OUTDIR: outdir });
  expect(code).toBe(0);
  expect(stdout).toMatch(/Built: 3\n[^]*Skipped: 1\n.*\(VM 104\): planned\nTo be destroyed: 1\n.*\(VM 105\)/);
  expect(stdout).toContain(`tofu -chdir=${outdir}/stacks/fleet apply`);
  const { resource } = JSON.parse(readFileSync(join(outdir, "stacks/fleet/cdk.tf.json"), "utf8"));
  expect(Object.keys(resource.vsphere_virtual_machine)).toEqual(["vm-101", "vm-102", "vm-103"]);
});

test("npm start lists the problems of another INVENTORY, with no stack trace and no stale output", async () => {
  const folder = folderWith({
    "out/stacks/fleet/cdk.tf.json": {},
    "mine.json": [vm(1, { vcpus: 0.5 }), vm(2, { custom_fields: { server_os: "debian12" } })],
  });
  const { code, stderr } = await npm("start", {
    CDKTF_OUTDIR: join(folder, "out"),
    INVENTORY: join(folder, "mine.json"),
  });
  expect(code).toBe(1);
  expect(existsSync(join(folder, "out/stacks/fleet/cdk.tf.json"))).toBe(false);
  expect(stderr).toMatch(/mine.json: 2 problems\n\n {2}vm1 \(VM 1\)\n.*\n {2}vm2 \(VM 2\)\n.*no template.*\n$/);
});
