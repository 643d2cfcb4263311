import type { Blueprint } from "../../fleet/blueprint";
import { inNameOrder } from "../../fleet/interface-order";
import { GUARD_KEYS } from "./guard";
import { REMEMBERED, REMEMBERED_SINCE, STATED } from "./memory";
import type { Naming } from "./naming";

/** Only those that the plan may change. `was` is what is remembered of one, and `now` what is stated. */
function eachVm(message: string, condition: string): string {
  const changing = `[for name, now in ${STATED} : name if can(now.nics) && !can(now.resting)]`;
  const pairs = `[for name in ${changing} : { name = name, was = ${REMEMBERED}[name], now = ${STATED}[name] }]`;
  return `[for vm in ${pairs} : "${message}" if ${condition}]`;
}

/** The provider pairs NICs by position. */
export const MOVED_NICS = eachVm(
  "This plan would give NICs of ${vm.now.name} (${vm.name}) the networks and MACs of others. They stand for the " +
    "interfaces ${jsonencode(vm.was.nics)}, and would for ${jsonencode(vm.now.nics)}. Undo the edit in NetBox, or " +
    'state their order as `interfaces` in `perVm`. See \\"Moving or dropping a NIC\\" in the manual.',
  "vm.was.nics != vm.now.nics",
);

/** The virtual disk with the lowest id is the boot disk, whatever it is called, and no disk can shrink again. */
export const RESIZED_BOOT_DISKS = eachVm(
  "The boot disk of ${vm.now.name} (${vm.name}) was recorded with ${vm.was.boot.size} GiB, and a new virtual disk of " +
    "${vm.now.boot.size} GiB now stands for it. In NetBox, make the VM's oldest virtual disk its boot disk, at its " +
    "present size, and add data disks after it. It can grow after the next apply. If it has grown since it was " +
    "recorded, apply once with its size as the VM's total, and no virtual disk.",
  "length(distinct(values(vm.was.boot))) > 1",
);

/**
 * A state from before the memory has its NICs in name order, and nothing to compare with. Undefined where no VM
 * differs from that order.
 */
export function reorderedOnUpgrade(blueprints: readonly Blueprint[], naming: Naming): string | undefined {
  const orders = blueprints.flatMap(({ spec, interfaces, origin, statedNics, importUuid }) => {
    if (statedNics || importUuid || origin?.kind === "from-loop") return [];
    const [stated, byId, byName] = [interfaces, spec.interfaces, inNameOrder(spec.interfaces)].map((nics) =>
      nics.map(({ id }) => id).join(", "),
    );
    return stated === byId && byId !== byName ? `"${naming.vm(spec.id)}" = "[${byName}]"` : [];
  });
  if (orders.length === 0) return undefined;
  const message =
    'Under interfaceOrder \\"id\\" the NICs of ${name} would change places. Keep them where they are, with ' +
    "`interfaces: ${order}` in `perVm`.";
  const isFromEarlierRelease = `${REMEMBERED_SINCE} == plantimestamp() && ${GUARD_KEYS}[name].input == null`;
  return `[for name, order in { ${orders.join(", ")} } : "${message}" if ${isFromEarlierRelease}]`;
}
