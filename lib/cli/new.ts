import { Command, InvalidArgumentError } from "commander";
import { newVms } from "../netbox/order/new-vms";
import { connectionFrom } from "./netbox-flags";
import { addOrderFlags, printOrders, type OrderFlags } from "./order-flags";

interface Flags extends OrderFlags {
  readonly like: string;
  readonly cpus?: number;
  readonly memory?: number;
  readonly disk?: ReadonlyMap<string, number>;
  readonly cluster?: string;
  readonly datastore?: string;
  readonly folder?: string;
}

const HELP = `
A VM is planned until it is whole, and then staged. If a run breaks off, repeat it.

Examples:
  netbox-vsphere new web3 --like web1
  netbox-vsphere new db2 db3 --like db1 --memory 16384 --disk data=500 --write`;

export function newCommand(): Command {
  const command = new Command("new")
    .description("Record staged VMs in NetBox that are like another, with free addresses")
    .argument("<name...>", "a name without a dot gets the other VM's domain")
    .requiredOption("--like <vm>", "the id or name of the VM to copy")
    .option("--cpus <count>", "this many vCPUs", wholeNumber)
    .option("--memory <MB>", "this much memory", wholeNumber)
    .option("--disk <[name=]GB>", "the size of the boot disk, or of a named one; may be repeated", addDisk)
    .option("--cluster <name>", "in this cluster of NetBox")
    .option("--datastore <name>", "on this datastore")
    .option("--folder <path>", "in this VM folder");
  return addOrderFlags(command).addHelpText("after", HELP).action(order);
}

async function order(names: readonly string[], flags: Flags): Promise<void> {
  const { like, cpus, memory: memoryMb, disk: disksGb, cluster, datastore, folder, write, useFirstHost, avoid } = flags;
  const differences = { cpus, memoryMb, disksGb, cluster, datastore, folder };
  printOrders(
    await newVms({ ...connectionFrom(flags), ...differences, names, like, write, useFirstHost, avoid }),
    flags,
  );
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above zero, with no unit.");
  return Number(text);
}

function addDisk(text: string, earlier = new Map<string, number>()): Map<string, number> {
  const sign = text.lastIndexOf("=");
  return earlier.set(text.slice(0, Math.max(sign, 0)), wholeNumber(text.slice(sign + 1)));
}
