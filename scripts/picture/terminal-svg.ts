import { stripVTControlCharacters } from "node:util";
import { create } from "xmlbuilder2";

const [FONT_SIZE, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [14, 8.5, 19, 16];

/** By the terminal's code. Any other code ends a style. */
const STYLES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  1: { "font-weight": "bold" },
  31: { fill: "#ff7b72" },
  32: { fill: "#56d364" },
  33: { fill: "#e3b341" },
};

// eslint-disable-next-line no-control-regex
const RUN = /(?:\x1b\[(\d+)m)*([^\x1b]*)/g;

/** Draws a terminal's text, with one `text` element a line. Styles do not nest. */
export function terminalSvg(screen: string): string {
  const lines = screen.split("\n");
  const columns = Math.max(...lines.map((line) => stripVTControlCharacters(line).length));
  const [width, height] = [Math.ceil(columns * CELL_WIDTH) + 2 * MARGIN, lines.length * LINE_HEIGHT + 2 * MARGIN];
  const svg = create().ele("http://www.w3.org/2000/svg", "svg", {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
    "font-size": FONT_SIZE,
  });
  svg.ele("rect", { width, height, rx: 8, fill: "#161b22" });
  for (const [row, line] of lines.entries()) {
    const y = MARGIN + FONT_SIZE + row * LINE_HEIGHT;
    const text = svg.txt("\n").ele("text", { x: MARGIN, y, fill: "#e6edf3", "xml:space": "preserve" });
    for (const [, code = "", words] of line.matchAll(RUN)) if (words) text.ele("tspan", STYLES[code] ?? {}).txt(words);
  }
  return `${svg.end({ headless: true })}\n`;
}
