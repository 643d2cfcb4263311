import { describeVm, type Problem } from "../../inventory/problem";
import { groupProblems } from "../../inventory/problem-summary";
import { printable } from "../../printable";
import { ACTIONS, type Action, type CheckedVm, type CheckResult } from "./check-result";
import { comparisonSections } from "./comparison-text";
import { alignColumns } from "./table";
import { counted, printableProblem, type Style } from "./terminal-text";

type Column = readonly [heading: string, cell: (vm: CheckedVm) => string | number | undefined];

const COLUMNS: readonly Column[] = [
  ["ID", (vm) => vm.id],
  ["NAME", (vm) => vm.name],
  ["STATUS", (vm) => vm.status],
  ["ACTION", (vm) => (vm.held ? "HELD" : vm.action)],
  ["OS", (vm) => vm.os],
  ["CPUS", (vm) => vm.cpus],
  ["MEM MiB", (vm) => vm.memoryMiB],
  ["DISKS GiB", (vm) => vm.disksGiB?.join("+")],
  ["CLUSTER", (vm) => vm.cluster],
  ["ADDRESS", (vm) => vm.primaryAddress],
];

const TALLIES: Readonly<Record<Action, string>> = {
  build: "to build",
  adopt: "to adopt",
  hold: "left alone",
  skip: "skipped",
  destroy: "to destroy",
  forget: "to forget",
  invalid: "invalid",
};

const COLOURS: Partial<Record<Action, Parameters<Style>[0]>> = { skip: "dim", destroy: "yellow", invalid: "red" };

/** The table of VMs, and then the problems. Where those are grouped, the invalid VMs are left out of the table. */
export function checkText(result: CheckResult, style: Style, { all = false } = {}): string {
  const { vms, problems } = result;
  const sources = [...new Set(problems.map(({ source }) => source))];
  const sections = sources.map((source) => {
    const own = problems.filter((problem) => problem.source === source).map(printableProblem);
    const groups = all ? undefined : groupProblems(own);
    const heading = style("red", `${printable(source)}: ${counted(own.length, "problem")}`);
    return { isGrouped: groups !== undefined, lines: [heading, "", ...(groups ? [groups] : problemList(own, style))] };
  });
  const listed = sections.some(({ isGrouped }) => isGrouped) ? vms.filter(({ action }) => action !== "invalid") : vms;
  return [table(listed, style), ...comparisonSections(result, style, all), ...sections.map(({ lines }) => lines)]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

export function checkSummary({ ok, vms, problems }: CheckResult): string {
  const tallies = ACTIONS.flatMap((action) => {
    const { length } = vms.filter((vm) => vm.action === action);
    return length > 0 ? `${length} ${TALLIES[action]}` : [];
  });
  const fleet = vms.length > 0 ? `${counted(vms.length, "VM")}: ${tallies.join(", ")}.` : "No VMs.";
  const held = vms.filter((vm) => vm.held).length;
  const holding = `${counted(held, "VM")} HELD: neither built nor changed until mended.`;
  if (held > 0)
    return [fleet, ...(problems.length > 0 ? [`${counted(problems.length, "problem")}.`] : []), holding].join(" ");
  if (problems.length === 0) return `${fleet} No problems.`;
  return `${fleet} ${counted(problems.length, "problem")}${ok ? ", and synthesis goes on without those VMs" : ""}.`;
}

function table(vms: readonly CheckedVm[], style: Style): string[] {
  if (vms.length === 0) return [];
  const columns = [...COLUMNS];
  if (new Set(vms.flatMap(({ stack }) => stack ?? [])).size > 1) columns.push(["STACK", (vm) => vm.stack]);
  if (vms.some(({ url }) => url)) columns.push(["NETBOX", (vm) => vm.url]);
  const rows = vms.map((vm) => columns.map(([, cell]) => String(cell(vm) ?? "-")));
  const [heading = "", ...lines] = alignColumns([columns.map(([name]) => name), ...rows]);
  const coloured = vms.map(({ action }, row) => {
    const [colour, line = ""] = [COLOURS[action], lines[row]];
    return colour ? style(colour, line) : line;
  });
  return [style("bold", heading), ...coloured];
}

function problemList(problems: readonly Problem[], style: Style): string[] {
  const lines: string[] = [];
  let previous: number | undefined;
  for (const { vm, where, message } of problems.toSorted(byVm)) {
    if (vm && vm.id !== previous) lines.push(`  ${style("bold", describeVm(vm))}${vm.url ? `  ${vm.url}` : ""}`);
    const indent = vm ? "    " : "  ";
    lines.push(`${indent}${where ? `${where}: ` : ""}${message.replaceAll("\n", `\n${indent}  `)}`);
    previous = vm?.id;
  }
  return lines;
}

function byVm(a: Problem, b: Problem): number {
  return (a.vm?.id ?? -1) - (b.vm?.id ?? -1);
}
