import { InvalidArgumentError, type Command } from "commander";
import { parseHost, type Ip } from "../input/ip";
import type { Order } from "../netbox/order/order";
import type { AddressRules } from "../netbox/order/subnet";
import { ExitCode } from "./exit-code";
import { addNetboxFlags, type NetboxFlags } from "./netbox-flags";
import { writeJson } from "./output";
import { ordersText } from "./views/orders-text";

export interface OrderFlags extends NetboxFlags, AddressRules {
  readonly write?: boolean;
  readonly json?: boolean;
}

/** The flags of the commands that take addresses. */
export function addOrderFlags(command: Command): Command {
  return addNetboxFlags(
    command
      .option("--write", "make the edits in NetBox; without it they are only shown")
      .option("--use-first-host", "also hand out a subnet's first host, which is usually its router")
      .option("--avoid <address>", "never hand out this gateway, of which NetBox does not know; may be repeated", addIp)
      .option("--json", "print the result as JSON"),
  );
}

export function printOrders(vms: readonly Order[], { json }: OrderFlags): void {
  if (json) writeJson({ vms });
  else process.stdout.write(ordersText(vms));
  if (vms.some(({ outcome }) => outcome === "failed")) process.exitCode = ExitCode.failed;
}

function addIp(text: string, earlier: readonly Ip[] = []): Ip[] {
  const ip = parseHost(text);
  if (!ip) throw new InvalidArgumentError("Write an address, such as 192.0.2.254.");
  return [...earlier, ip];
}
