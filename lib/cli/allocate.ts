import { Command } from "commander";
import { allocateAddresses } from "../netbox/order/allocate";
import { ExitCode } from "./exit-code";
import { connectionFrom } from "./netbox-flags";
import { addOrderFlags, printOrders, type OrderFlags } from "./order-flags";

const HELP = `
An interface with no address gets one in each prefix of its field ip_prefixes, or else in its untagged VLAN's one prefix of
each family. If a VM cannot have its addresses, the others still get theirs, and the exit code is ${ExitCode.failed}.

Examples:
  netbox-vsphere allocate
  netbox-vsphere allocate web3 --write`;

export function allocateCommand(): Command {
  const command = new Command("allocate")
    .description("Give free addresses to the interfaces of staged VMs in NetBox")
    .argument("[vm...]", "ids or names (default: every staged VM)");
  return addOrderFlags(command).addHelpText("after", HELP).action(allocate);
}

async function allocate(vms: readonly string[], flags: OrderFlags): Promise<void> {
  const { write, useFirstHost, avoid } = flags;
  printOrders(await allocateAddresses({ ...connectionFrom(flags), vms, write, useFirstHost, avoid }), flags);
}
