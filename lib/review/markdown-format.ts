import { printable } from "../printable";
import type { PlanReview } from "./review-types";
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

export function reviewAsMarkdown(review: PlanReview): string {
  const failure = review.errored ? [`**${ERRORED}**`, ...review.refusals.map((refusal) => `> ${plain(refusal)}`)] : [];
  const blocks = ["## What this apply does", ...failure, summary(review)];
  if (review.vms.length > 0) {
    const items = review.vms.flatMap(({ name, address, findings }) => [
      `- **${plain(name)}** (${code(address)})`,
      ...findings.map(({ effect, message }) => `  - ${code(effect)} ${plain(message)}`),
    ]);
    blocks.push(items.join("\n"));
  }
  if (review.notes) {
    const items = noteLines(review, plain).map((note) => `- ${note}`);
    blocks.push(`### ${NOTES}`, items.join("\n"));
  }
  if (review.held) {
    const items = heldLines(review, plain).map((vm) => `- ${vm}`);
    blocks.push(`### ${HELD}`, items.join("\n"));
  }
  if (review.stale.length > 0) {
    const items = staleLines(review, plain).map((guests) => `- ${guests}`);
    blocks.push(`### ${STALE}`, STALE_ADVICE, items.join("\n"));
  }
  if (review.otherChanges.length > 0) {
    const items = otherLines(review, code).map((other) => `- ${other}`);
    blocks.push(`### ${OTHERS}`, items.join("\n"));
  }
  return `${blocks.join("\n\n")}\n`;
}

/** Text that is neither markup nor a mention. An underscore inside a word is harmless. */
function plain(text: string): string {
  return printable(text)
    .replace(/[\\`*~[\]<>&|$]|(?<![a-z\d])_|_(?![a-z\d])/gi, "\\$&")
    .replace(/[@#]/g, "$&<!-- -->");
}

function code(text: string): string {
  const longestRun = Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length));
  const fence = "`".repeat(longestRun + 1);
  return `${fence}${printable(text)}${fence}`;
}
