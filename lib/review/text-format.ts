import { styleText } from "node:util";
import { printable } from "../printable";
import { EFFECTS, worstFirst } from "./effects";
import type { Finding, PlanReview } from "./review-types";
import {
  ERRORED,
  HELD,
  heldLines,
  noteLines,
  NOTES,
  otherLines,
  OTHERS,
  STALE,
  STALE_ADVICE,
  staleLines,
  summary,
} from "./wording";

type Style = "bold" | "red" | "yellow" | "green";

const LABEL_WIDTH = Math.max(...EFFECTS.map(({ length }) => length));

export function reviewAsText(review: PlanReview, color: boolean): string {
  const paint = (style: Style, text: string): string =>
    color ? styleText(style, text, { validateStream: false }) : text;
  const title = (vm: { name: string; address: string }): string =>
    `${paint("bold", printable(vm.name))} (${printable(vm.address)})`;
  const line = (finding: Finding): string =>
    `  ${paint(colorOf(finding), finding.effect.padEnd(LABEL_WIDTH))}  ${printable(finding.message)}`;

  const paragraphs = review.vms.map((vm) => [title(vm), ...vm.findings.map(line)]);
  if (review.errored)
    paragraphs.unshift([paint("red", ERRORED), ...review.refusals.map((refusal) => `  ${printable(refusal)}`)]);
  if (review.notes) paragraphs.push([paint("bold", NOTES), ...noteLines(review, printable).map((note) => `  ${note}`)]);
  if (review.held) paragraphs.push([paint("red", HELD), ...heldLines(review, printable).map((vm) => `  ${vm}`)]);
  if (review.stale.length > 0) {
    const guests = staleLines(review, printable).map((guest) => `  ${guest}`);
    paragraphs.push([paint("bold", STALE), STALE_ADVICE, ...guests]);
  }
  if (review.otherChanges.length > 0) {
    const others = otherLines(review, printable).map((other) => `  ${other}`);
    paragraphs.push([paint("bold", OTHERS), ...others]);
  }
  return [...paragraphs, [summary(review)]].map((lines) => `${lines.join("\n")}\n`).join("\n");
}

function colorOf(finding: Finding): Style {
  if (worstFirst(finding, { effect: "disk-loss" }) <= 0) return "red";
  return worstFirst(finding, { effect: "power-on" }) <= 0 ? "yellow" : "green";
}
