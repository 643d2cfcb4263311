import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { CHECKOUT } from "./support/package-site";
import { scratchFolders } from "./support/scratch-folder";

const folderWith = scratchFolders();

test("the linter refuses an import that runs upwards, a circle of types, and cdktf outside the constructs", () => {
  const cwd = folderWith({
    "lib/cli/a.ts": "export const a = 1;",
    "lib/fleet/up.ts": 'export { a } from "../cli/a";',
    "lib/fleet/tokens.ts": 'export type { Token } from "cdktf";',
    "lib/guest/b.ts": 'import type { C } from "./c"; export type B = C[];',
    "lib/guest/c.ts": 'import type { B } from "./b"; export interface C { b: B }',
  });
  const args = ["--config", join(CHECKOUT, ".dependency-cruiser.mjs"), "lib"];
  const { status, stdout } = spawnSync(join(CHECKOUT, "node_modules/.bin/depcruise"), args, { cwd, encoding: "utf8" });
  expect(status).toBe(3);
  for (const rule of ["fleet-imports-only-downwards", "no-circle", "only-constructs-import-cdktf"]) {
    expect(stdout).toContain(rule);
  }
});
