import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { Command, InvalidArgumentError, Option } from "commander";
import { printable } from "../printable";
import { EFFECTS } from "../review/effects";
import { formatReview, REVIEW_FORMATS, type ReviewFormat } from "../review/format-review";
import { FAIL_ON, vmsFailing, type FailOn } from "../review/gate";
import { reviewPlan } from "../review/review-plan";
import { UserError } from "../user-error";
import { ExitCode } from "./exit-code";

interface Flags {
  readonly format: ReviewFormat;
  readonly with?: readonly string[];
  readonly failOn?: readonly FailOn[];
}

const EXAMPLE = "tofu show -json tfplan | netbox-vsphere review --fail-on shutdown";
const HELP = `
Effects, worst first:
  ${EFFECTS.join(", ")}

Exit codes:
  ${ExitCode.ok} reviewed, ${ExitCode.failed} no plan or a failed plan, ${ExitCode.usage} wrong flags, ${ExitCode.gate} stopped by --fail-on

Example:
  tofu plan -out=tfplan
  ${EXAMPLE}`;

export function reviewCommand(): Command {
  return new Command("review")
    .description("say what a saved plan will really do to each VM")
    .argument("[file]", "the output of `tofu show -json`; - for standard input", "-")
    .addOption(new Option("--format <format>", "how to print it").choices(REVIEW_FORMATS).default("text"))
    .addOption(new Option("--json", "short for --format json").implies({ format: "json" }))
    .option("--fail-on <effects>", "fail on this effect or a worse one; add ,stale for outdated guests", parseFailOn)
    .option("--with <file>", "another stack's plan, for the addresses of its guests; may be repeated", collect)
    .addHelpText("after", HELP)
    .action(review);
}

async function review(file: string, { format, failOn = [], with: others = [] }: Flags): Promise<void> {
  const otherPlans = await Promise.all(others.map(read));
  const result = reviewPlan(await read(file), { origin: file === "-" ? "Standard input" : file, otherPlans });
  const color = process.stdout.isTTY && process.stdout.hasColors();
  process.stdout.write(formatReview(result, { format, color }));

  const failing = vmsFailing(result, failOn);
  if (failing.length > 0) {
    process.stderr.write(`Stopped by --fail-on ${failOn.join(",")}: ${printable(failing.join(", "))}\n`);
    process.exitCode = ExitCode.gate;
  }
  if (result.errored) process.exitCode = ExitCode.failed;
}

async function read(file: string): Promise<Buffer> {
  if (file !== "-") {
    return readFile(file).catch((cause: Error) => {
      throw new UserError(`Cannot read ${file}: ${cause.message}`, { cause });
    });
  }
  if (process.stdin.isTTY) throw new UserError(`Name a file, or pipe a plan in: ${EXAMPLE}`);
  return buffer(process.stdin);
}

function collect(file: string, earlier: readonly string[] = []): string[] {
  return [...earlier, file];
}

function parseFailOn(list: string, earlier: readonly FailOn[] = []): FailOn[] {
  const levels = list.split(",").map((word) => {
    const level = FAIL_ON.find((known) => known === word.trim());
    if (!level) throw new InvalidArgumentError(`Choose from ${FAIL_ON.join(", ")}.`);
    return level;
  });
  return [...earlier, ...levels];
}
