import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { Command } from "commander";
import { EFFECTS } from "../review/effects";
import type { ReviewFormat } from "../review/format-review";
import type { FailOn } from "../review/gate";
import { reviewPlan } from "../review/review-plan";
import { UserError } from "../user-error";
import { ExitCode } from "./exit-code";
import { collect } from "./netbox-flags";
import { addFormatFlags, failOnOption, judgeReview, printReview } from "./review-flags";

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
  return addFormatFlags(new Command("review"))
    .description("say what a saved plan will really do to each VM")
    .argument("[file]", "the output of `tofu show -json`; - for standard input", "-")
    .addOption(failOnOption())
    .option("--with <file>", "another stack's plan, for the addresses of its guests; may be repeated", collect)
    .addHelpText("after", HELP)
    .action(review);
}

async function review(file: string, { format, failOn = [], with: others = [] }: Flags): Promise<void> {
  const otherPlans = await Promise.all(others.map(read));
  const result = reviewPlan(await read(file), { origin: file === "-" ? "Standard input" : file, otherPlans });
  printReview(result, format);
  judgeReview(result, failOn);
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
