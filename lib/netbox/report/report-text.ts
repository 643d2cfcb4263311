import { describeVm } from "../changes-text";
import type { ReportEdit, ReportedVm } from "./types";

/** Each VM with its edits and notes, and a line that sums up. */
export function formatReport(vms: readonly ReportedVm[]): string {
  if (vms.length === 0) return "NetBox is up to date.";
  const count = (outcome: ReportedVm["outcome"], words: string): string[] => {
    const { length } = vms.filter((vm) => vm.outcome === outcome);
    return length > 0 ? [`${length} ${words}`] : [];
  };
  const counts = [
    ...count("pending", "to update (pass --write)"),
    ...count("written", "updated"),
    ...count("skipped", "left alone"),
    ...count("failed", "refused by NetBox"),
  ];
  const details = vms.flatMap((vm) => [describeVm(vm), ...[...vm.edits.map(describeEdit), ...vm.notes].map(indent)]);
  return [...details, `VMs: ${counts.join(", ")}.`].join("\n");
}

function describeEdit(edit: ReportEdit): string {
  const values = `${edit.from || "none"} -> ${edit.to}`;
  if (edit.field === "mac") return `MAC of ${edit.interface.name}: ${values}`;
  return `${edit.field === "uuid" ? edit.customField : edit.field}: ${values}`;
}

function indent(line: string): string {
  return `  ${line.replace(/\p{Cc}/gu, " ")}`;
}
