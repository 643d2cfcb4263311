import { Command, Option } from "commander";
import { compareSyntheses } from "../tofu/changed-stacks";

interface Flags {
  readonly json?: boolean;
  readonly matrix?: boolean;
}

export function changedCommand(): Command {
  return new Command("changed")
    .description("List the stacks whose output differs from an earlier synthesis, in the order to apply them.")
    .argument("<earlier>", "the output folder of the synthesis that was last applied")
    .argument("[current]", "the output folder to compare with it", "cdktf.out")
    .option("--json", "print a list of {stack, directory, after}")
    .addOption(new Option("--matrix", "print that list as a GitHub Actions matrix, on one line").conflicts("json"))
    .addHelpText("after", "\nExample:\n  netbox-vsphere changed applied.out --matrix")
    .action((earlier: string, current: string, { json, matrix }: Flags) => {
      const { changed, missing } = compareSyntheses(earlier, current);
      if (missing.length > 0) process.stderr.write(`Not in ${current}, so not compared: ${missing.join(", ")}\n`);
      if (matrix) process.stdout.write(`${JSON.stringify({ include: changed })}\n`);
      else if (json) process.stdout.write(`${JSON.stringify(changed, null, 2)}\n`);
      else process.stdout.write(changed.map(({ stack }) => `${stack}\n`).join(""));
    });
}
