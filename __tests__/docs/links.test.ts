import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { descendants, nodesOf, PAGES, ROOT } from "../support/manual";

/** The anchors that GitHub gives a page's headings. */
async function anchorsOf(page: string) {
  const slugs = (await nodesOf(page))
    .filter(({ type }) => type === "heading")
    .map((heading) => descendants(heading).reduce((text, { value = "" }) => text + value, ""))
    .map((text) => text.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"))
    .map((slug) => slug.toLowerCase());
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

async function resolves(page: string, url: string) {
  const [path, anchor] = decodeURI(url).split("#");
  const target = path ? posix.join(posix.dirname(page), path) : page;
  if (target.startsWith("../") || !existsSync(join(ROOT, target))) return false;
  return anchor === undefined || !target.endsWith(".md") || (await anchorsOf(target)).includes(anchor);
}

test.each(PAGES)("the relative links of %s resolve", async (page) => {
  const broken = [];
  for (const { url, position } of await nodesOf(page)) {
    if (url === undefined || /^[a-z]+:/.test(url)) continue;
    if (!(await resolves(page, url))) broken.push(`${page}:${position.start.line}: ${url}`);
  }
  expect(broken).toEqual([]);
});

test.each([
  ["#exit-codes", true],
  ["../reference/cli.md#check", true],
  ["#no-such-heading", false],
  ["no-such-page.md", false],
])("whether %s resolves is %s", async (url, expected) => {
  expect(await resolves("docs/reference/cli.md", url)).toBe(expected);
});
