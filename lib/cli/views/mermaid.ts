import { printable } from "../../printable";
import { groupBy, type Box, type Diagram } from "./diagram";

/** Mermaid's default `maxEdges` and `maxTextSize`, which a diagram cannot raise. */
const LIMITS = { links: 500, characters: 50_000 };

/** A label is read as Mermaid, then as Markdown, then as HTML. This matches whatever any of them could act on. */
const MARKUP = new RegExp(
  [
    /[^\p{L}\p{M}\p{N} ./_-]/u,
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u, // emphasis
    /^[ -]|(?<=^\d+)\.(?= |$)/u, // code, a list or a rule
    /(?<=www)\./u, // a link
    /(?<=direction) /u, // a statement, even between quotes
  ]
    .map(({ source }) => source)
    .join("|"),
  "giu",
);

/** A flowchart. Its ids are made up, so users' text appears only in labels. */
export function mermaid({ boxes, links }: Diagram): string {
  const ids = new Map(boxes.map(({ key }, index) => [key, `n${index + 1}`]));
  const node = ({ key, kind, title, notes }: Box): string =>
    `${ids.get(key)}${kind === "network" ? `([${label(title, notes)}])` : `[${label(title, notes)}]`}`;

  const frames = [...groupBy(boxes, ({ frame }) => frame?.key).values()].flatMap((inside, index) => {
    const [{ frame }] = inside;
    if (!frame) return inside.map(node);
    return [`subgraph s${index + 1}[${label(frame.label)}]`, ...inside.map((box) => `  ${node(box)}`), "end"];
  });
  const edges = links.map(
    ({ from, to, label: text }) => `${ids.get(from)} ---${text ? `|${label(text)}|` : ""} ${ids.get(to)}`,
  );
  return `${["flowchart LR", ...frames, ...edges].join("\n  ")}\n`;
}

export function overMermaidLimits({ links }: Diagram, text: string): boolean {
  return links.length > LIMITS.links || text.length > LIMITS.characters;
}

/** On one line: in a label that has a `<br>`, Mermaid decodes the escapes and then acts on what they stand for. */
function label(title: string, notes: readonly string[] = []): string {
  return `"${escape(title)}${notes.length > 0 ? ` (${notes.map(escape).join(", ")})` : ""}"`;
}

function escape(text: string): string {
  return printable(text).replace(MARKUP, (mark) => `#${mark.codePointAt(0)};`);
}
