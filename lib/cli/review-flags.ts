import { InvalidArgumentError, Option, type Command } from "commander";
import { printable } from "../printable";
import { formatReview, REVIEW_FORMATS, type ReviewFormat } from "../review/format-review";
import { FAIL_ON, vmsFailing, type FailOn } from "../review/gate";
import type { PlanReview } from "../review/review-types";
import { ExitCode } from "./exit-code";

// What `review`, `plan` and `apply` have in common.

export function addFormatFlags(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "how to print the review").choices(REVIEW_FORMATS).default("text"))
    .addOption(new Option("--json", "short for --format json").implies({ format: "json" }));
}

export function failOnOption(): Option {
  const description = "fail on this effect or a worse one; add ,stale for outdated guests";
  return new Option("--fail-on <effects>", description).argParser(listOf(FAIL_ON));
}

/** Parses a flag that takes these words, with commas between them, and may be repeated. */
export function listOf<Word extends string>(words: readonly Word[]): (list: string, earlier?: Word[]) => Word[] {
  return (list, earlier = []) => [
    ...earlier,
    ...list.split(",").map((given) => {
      const word = words.find((known) => known === given.trim());
      if (!word) throw new InvalidArgumentError(`Choose from ${words.join(", ")}.`);
      return word;
    }),
  ];
}

export function printReview(review: PlanReview, format: ReviewFormat): void {
  const color = process.stdout.isTTY && process.stdout.hasColors();
  process.stdout.write(formatReview(review, { format, color }));
}

/** Sets the exit code of a command that only reviews. */
export function judgeReview(review: PlanReview, failOn: readonly FailOn[] = []): void {
  const failing = vmsFailing(review, failOn);
  if (failing.length > 0) {
    process.stderr.write(`Stopped by --fail-on ${failOn.join(",")}: ${printable(failing.join(", "))}\n`);
    process.exitCode = ExitCode.gate;
  }
  if (review.errored) process.exitCode = ExitCode.failed;
}
