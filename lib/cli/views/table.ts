import { printable } from "../../printable";

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
/** One long name must not push every other row off the screen. */
const WIDEST_COLUMN = 48;

/** One line for each row, with the cells in columns and safe for a terminal. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, Math.min(widthOf(cell), WIDEST_COLUMN));
    }
  }
  const pad = (cell: string, column: number): string =>
    cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}

function widthOf(text: string): number {
  return [...text.replace(WIDE, "..").replace(/\p{Mn}/gu, "")].length;
}
