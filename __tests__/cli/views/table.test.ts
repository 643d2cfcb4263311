import { alignColumns } from "../../../lib/cli/views/table";

const withMark = (...cells: string[]) => alignColumns(cells.map((cell) => [cell, "|"]));

test("columns line up by their width on a terminal", () => {
  expect(withMark("東京", "e\u0301", "abc")).toEqual(["東京  |", "e\u0301     |", "abc   |"]);
});

test("a very long cell is kept whole, and does not widen the other rows to match", () => {
  expect(withMark("x".repeat(200), "a").map(({ length }) => length)).toEqual([203, 51]);
});
