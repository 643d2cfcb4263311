import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parsers } from "prettier/plugins/markdown";

export const ROOT = join(__dirname, "..", "..");

/** README.md and the pages under docs/, by their paths from the root. */
export const PAGES = [
  "README.md",
  ...["docs", "docs/reference"].flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`)),
].filter((path) => path.endsWith(".md"));

/** A node of a Markdown syntax tree. */
export interface MarkdownNode {
  type: string;
  position: { start: { line: number } };
  children?: MarkdownNode[];
  value?: string;
  lang?: string;
  url?: string;
}

export function descendants(node: MarkdownNode): MarkdownNode[] {
  return [node, ...(node.children ?? []).flatMap(descendants)];
}

const parsed = new Map<string, MarkdownNode[]>();

/** All the nodes of a page, in the order of its text. */
export async function nodesOf(page: string) {
  if (!parsed.has(page)) {
    parsed.set(page, descendants(await parsers.markdown.parse(readFileSync(join(ROOT, page), "utf8"), {} as any)));
  }
  return parsed.get(page)!;
}
