import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PAGES, ROOT } from "../support/manual";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

test("every exported name and prop has a doc comment (after adding one: npm run api)", () => {
  const report = read("api/cdktf-netbox-vsphere.api.md");
  expect(report).toContain("export class Fleet ");
  expect(report.match(/(?<=\(undocumented\)\n).*/g) ?? []).toEqual([]);
});

test("each section of the manual that a message names exists", () => {
  const sources = readdirSync(join(ROOT, "lib"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => read(join("lib", path)));
  const named = sources.flatMap((source) => source.match(/(?<=")[^"\\\n]+(?=\\*" in the manual)/g) ?? []);
  const headings = PAGES.flatMap((page) => read(page).match(/(?<=^#+ ).*/gm) ?? []);
  expect(named).toContain("Releasing a disk");
  expect(named.filter((heading) => !headings.includes(heading))).toEqual([]);
});
