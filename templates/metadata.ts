import type { Guest, GuestSetup } from "./guest";

/** `guestinfo.metadata`, as JSON in printable ASCII. */
export function metadata({ instanceId, fqdn }: Guest, network: GuestSetup["network"]): string {
  return JSON.stringify({ "instance-id": instanceId, "local-hostname": fqdn, network }).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
