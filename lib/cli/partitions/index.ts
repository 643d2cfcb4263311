import { Command, InvalidArgumentError } from "commander";
import { DEFAULT_LEDGER, readLedger } from "../../fleet/partitions/ledger-file";
import { handOver, retire, startLedger, waitingHandOvers, type Project } from "./maintenance";

export function partitionsCommand(): Command {
  return new Command("partitions")
    .description("Keep the ledger of a PartitionedFleet, and move VMs between its states.")
    .addHelpText("after", "\nExample:\n  netbox-vsphere partitions hand-over --write")
    .addCommand(initCommand())
    .addCommand(handOverCommand())
    .addCommand(retireCommand());
}

function subcommand(name: string, description: string, example: string): Command {
  return new Command(name)
    .description(description)
    .option("--ledger <file>", "the ledger", DEFAULT_LEDGER)
    .option("--outdir <folder>", "where the stacks were synthesized", "cdktf.out")
    .option("--tofu <program>", "the OpenTofu to run", "tofu")
    .addHelpText("after", `\nExample:\n  netbox-vsphere partitions ${name} ${example}`);
}

function initCommand(): Command {
  return subcommand("init", "Write the first ledger.", "--applied cdktf.out/stacks/fleet")
    .option("--applied <folder>", "the stack that is to be split, whose state has the VMs today")
    .action((flags: Project & { applied?: string }) => {
      const count = startLedger(flags, flags.applied);
      const next = count > 0 ? ", and run `netbox-vsphere partitions hand-over`" : "";
      process.stderr.write(`Wrote ${flags.ledger}, with ${count} VMs. Next, synthesize the PartitionedFleet${next}.\n`);
    });
}

function handOverCommand(): Command {
  return subcommand("hand-over", "Move the VMs whose key has changed to their new stacks' states.", "--write")
    .argument("[ids...]", "only these VMs", parseIds)
    .option("--write", "move them; without it, only list them")
    .option("--json", "print a list of {from, to, vms}")
    .action((ids: number[], flags: Project & { write?: boolean; json?: boolean }) => {
      const waiting = waitingHandOvers(readLedger(flags.ledger), ids);
      for (const route of waiting) {
        if (flags.write) handOver(flags, route);
        if (!flags.json) process.stdout.write(`${route.from} -> ${route.to}: VM ${route.vms.join(", ")}\n`);
      }
      if (flags.json) process.stdout.write(`${JSON.stringify(waiting, null, 2)}\n`);
      const next = flags.write ? `Moved. Commit ${flags.ledger}, and synthesize again.` : "Add --write to move them.";
      process.stderr.write(`${waiting.length > 0 ? next : "No VM waits for a hand-over."}\n`);
    });
}

function retireCommand(): Command {
  return subcommand("retire", "Stop synthesizing a partition whose state is empty.", "fleet-old-cluster")
    .argument("<stack>")
    .action((stack: string, flags: Project) => {
      retire(flags, stack);
      process.stderr.write(`${stack} is empty, and is out of ${flags.ledger}.\n`);
    });
}

function parseIds(text: string, earlier: number[] = []): number[] {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give the VM's id in NetBox.");
  return [...earlier, Number(text)];
}
