import { describeVm } from "../../inventory/problem";
import { printable } from "../../printable";
import type { CheckResult } from "./check-result";
import type { Style } from "./terminal-text";

const MOST_LINES = 20;

/** The sections that a discovery adds to `check`, each as its lines. */
export function comparisonSections(
  { differences = [], unrecorded = [] }: CheckResult,
  style: Style,
  all: boolean,
): string[][] {
  const section = (heading: string, lines: readonly string[]): string[] => {
    const shown =
      all || lines.length <= MOST_LINES
        ? lines
        : [...lines.slice(0, MOST_LINES), `and ${lines.length - MOST_LINES} more, which --all lists`];
    return lines.length > 0 ? [style("bold", heading), "", ...shown.map((line) => `  ${printable(line)}`)] : [];
  };
  return [
    section(
      "Where NetBox and the discovery disagree",
      differences.map(({ vm, message }) => (vm ? `${describeVm(vm)}: ${message}` : message)),
    ),
    section("In vCenter, with no record", unrecorded),
  ];
}
