import type { SnapshotChanges, VmEntry } from "./changes";
import type { Snapshot } from "./snapshot";

const MOST_LISTED = 50;

/** VMs of these statuses need not be in vCenter, so their leaving the snapshot is routine. */
const MAY_LEAVE = ["planned", "decommissioning"];

/** A line for each VM, and one that sums up. */
export function formatChanges({ added, changed, removed, shared }: SnapshotChanges, snapshot: Snapshot): string {
  const { netbox, selection, virtual_machines: vms } = snapshot;
  const filters = Object.entries(selection?.filters ?? {}).flatMap(([name, all]) => all.map((v) => `${name}=${v}`));
  const scope = [...(netbox.branch ? [`branch ${netbox.branch}`] : []), ...filters].join(", ");
  const counts = `${added.length} added, ${changed.length} changed, ${removed.length} removed`;
  return [
    ...abridged(added.map((vm) => `+ ${describeVm(vm)}, ${vm.status}`)),
    ...abridged(changed.map((vm) => `~ ${describeVm(vm)}: ${vm.fields.join(", ")}`)),
    ...abridged(removed.map((vm) => `- ${describeVm(vm)}, was ${vm.status}`)),
    ...shared.map((part) => `~ ${part}`),
    `${vms.length} VM${vms.length === 1 ? "" : "s"} in NetBox ${netbox.version}${scope && ` (${scope})`}: ${counts}.`,
  ].join("\n");
}

/** Says ahead of the plan that it will stop, and why. */
export function removalWarnings({ removed }: SnapshotChanges): string[] {
  const warn = (vms: readonly VmEntry[], consequence: string): string[] =>
    vms.length === 0 ? [] : [`No longer in the snapshot: ${abridged(vms.map(describeVm)).join(", ")}. ${consequence}`];
  return [
    ...warn(
      removed.filter(({ status }) => !MAY_LEAVE.includes(status)),
      "A built VM that is missing stops the plan. To destroy one, keep it in NetBox and within the filters, " +
        "with the status decommissioning, until the apply is done.",
    ),
    ...warn(
      removed.filter(({ status }) => status === "decommissioning"),
      "That is fine if an apply has destroyed it. If not, the plan stops: apply the previous snapshot first.",
    ),
  ];
}

/** A name is anybody's text, and must not move the cursor. */
export function describeVm({ id, name }: Pick<VmEntry, "id" | "name">): string {
  return `${name.replace(/\p{Cc}/gu, " ")} (VM ${id})`;
}

function abridged(lines: readonly string[]): string[] {
  const more = lines.length - MOST_LISTED;
  return more > 0 ? [...lines.slice(0, MOST_LISTED), `and ${more} more`] : [...lines];
}
