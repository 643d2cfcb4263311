import { groupRemedy, someOf } from "./group-remedies";
import { describeVm, formatProblems, type Problem } from "./problem";

const SCREENFUL = 40;
const MOST_CAUSES = 20;
const MOST_WORDINGS = 3;
const MOST_VMS = 3;

/** What differs between two problems of one cause: a VM, a quoted value, and any word with a digit in it. */
const PARTICULARS = /\S+ \(VM \d+\)|"(?:[^"\\]|\\.)*"|(?<!\S)\S*\d\S*/g;

/** Lists the problems, or groups them where a list would not fit on a screen. */
export function summarizeProblems(problems: readonly Problem[]): string {
  return groupProblems(problems) ?? formatProblems(problems);
}

/** The problems by cause, the commonest first. Nothing where the list fits on a screen, or would be no longer. */
export function groupProblems(problems: readonly Problem[]): string | undefined {
  const listed = formatProblems(problems).split("\n").length;
  if (listed <= SCREENFUL) return undefined;
  // What is wrong with a setting or a file comes first, since it concerns every VM.
  const groups = commonestFirst(
    problems,
    ({ vm, message }) => `${Boolean(vm)} ${message.replace(PARTICULARS, "_")}`,
  ).sort(([a], [b]) => Number(Boolean(a?.vm)) - Number(Boolean(b?.vm)));
  const rest = groups.slice(MOST_CAUSES);
  const more = rest.length > 0 ? `There are ${rest.length} more causes. ` : "";
  const text = [
    ...groups.slice(0, MOST_CAUSES).map(describeGroup),
    `  ${more}\`netbox-vsphere check --all\` lists each problem.`,
  ].join("\n\n");
  return text.split("\n").length < listed ? text : undefined;
}

function describeGroup(group: readonly Problem[]): string {
  if (group.length === 1) return formatProblems(group);
  const wordings = commonestFirst(group, ({ message }) => message).map(([first]) => first?.message ?? "");
  const remedy = groupRemedy(wordings);
  const others = wordings.length - MOST_WORDINGS;
  const lines = [
    ...wordings.slice(0, MOST_WORDINGS),
    ...(others > 0 ? [`And ${others} more like these.`] : []),
    ...(remedy ? [`To mend them all: ${remedy}`] : []),
  ];
  return [`  ${headingOf(group)}`, ...lines.map((line) => `    ${line}`)].join("\n");
}

function headingOf(group: readonly Problem[]): string {
  const inOrder = group.toSorted((a, b) => (a.vm?.id ?? 0) - (b.vm?.id ?? 0));
  const subjects = [...new Set(inOrder.flatMap(({ vm, where }) => (vm ? describeVm(vm) : (where ?? []))))];
  const problems = `${group.length} problems`;
  if (subjects.length === 0) return problems;
  const vms = `${subjects.length} VM${subjects.length === 1 ? "" : "s"}`;
  const count = !group[0]?.vm ? problems : subjects.length === group.length ? vms : `${problems} in ${vms}`;
  return `${count}: ${someOf(subjects, MOST_VMS)}`;
}

function commonestFirst(problems: readonly Problem[], keyOf: (problem: Problem) => string): Problem[][] {
  const groups = new Map<string, Problem[]>();
  for (const problem of problems) {
    const key = keyOf(problem);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(problem);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}
