import { describeVm } from "../../inventory/problem";
import type { Order, OrderedAddress } from "../../netbox/order/order";
import { printable } from "../../printable";

const OUTCOMES = { pending: "to be written", written: "written", unchanged: "left as it is", failed: "failed" };

export function ordersText(orders: readonly Order[]): string {
  const lines = orders.flatMap(({ id, name, outcome, records, addresses, notes }) => [
    `${id === undefined ? name : describeVm({ id, name })}: ${OUTCOMES[outcome]}`,
    ...[...records, ...addresses.map(addressText)].map((record) => `  + ${record}`),
    ...notes.map((note) => `  ${note}`),
  ]);
  if (orders.length === 0) lines.push("No staged VM waits for an address.");
  if (orders.some(({ outcome }) => outcome === "pending")) {
    lines.push(
      "",
      "Nothing was changed. Add --write to make these edits; the addresses are those that are free now.",
      "A gateway or first host that NetBox would offer before them is then recorded as reserved.",
    );
  }
  return `${lines.map(printable).join("\n")}\n`;
}

function addressText({ interface: name, address, primary, dnsName }: OrderedAddress): string {
  return [`address ${address} on ${name}`, primary && "primary", dnsName].filter(Boolean).join(", ");
}
