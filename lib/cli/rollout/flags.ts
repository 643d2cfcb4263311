import { availableParallelism } from "node:os";
import { InvalidArgumentError, type Command } from "commander";
import type { ReviewFormat } from "../../review/format-review";
import { collect, type NetboxFlags } from "../netbox-flags";
import { addFormatFlags } from "../review-flags";

/** What `plan` and `apply` both take. */
export interface RolloutFlags extends NetboxFlags {
  readonly project?: string;
  readonly pull?: boolean;
  readonly snapshot?: string;
  readonly discovery?: string;
  readonly changed?: boolean;
  readonly vm?: readonly string[];
  readonly rebuild?: readonly string[];
  readonly format: ReviewFormat;
  readonly verbose?: boolean;
  readonly tofu: string;
  readonly jobs: number;
  readonly parallelism?: number;
}

export function addRolloutFlags(command: Command): Command {
  return addFormatFlags(command)
    .option("--pull", "first refresh the snapshot from NetBox, and any discovery from vCenter")
    .option("--changed", "plan only what differs from the last apply, and look for no drift elsewhere")
    .option("--vm <vm>", "plan only this VM, by id or name; may be repeated", collect)
    .option("--rebuild <vm>", "destroy this VM with its disks, and build it again; may be repeated", collect)
    .option("--verbose", "also show OpenTofu's own plan, on stderr")
    .option("--project <dir>", "the folder with cdktf.json (default: the nearest, from here up)")
    .option("--snapshot <file>", "the snapshot that the app reads (default: the project's inventory.json)")
    .option("--discovery <file>", "the discovery that it reads (default: the project's discovery.json, if any)")
    .option("--tofu <program>", "the OpenTofu to run", "tofu")
    .option("--jobs <count>", "stacks at once", count, Math.max(2, Math.min(availableParallelism(), 4)))
    .option("--parallelism <count>", "VMs at once in each stack (default: 32 in a plan, 10 in an apply)", count);
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}
