import type { Construct } from "constructs";
import type { Blueprint } from "../../fleet/blueprint";
import { guardKeys, removalKeys } from "../../fleet/guard-keys";
import { bearsItsId } from "../../fleet/machine-claims";
import { DECOMMISSIONED, FORGOTTEN, heldRecollection, recollectionOf } from "../../fleet/memories";
import type { SettledFleet } from "../../fleet/settle";
import { MOVED_NICS, reorderedOnUpgrade, RESIZED_BOOT_DISKS } from "./device-refusals";
import type { FleetProps } from "./fleet-props";
import { Guard } from "./guard";
import type { HeldVms } from "./held-vms";
import { adoptedTwice, BUILT_AFTER_FORGETTING, destroyedWhileAdopted, namedAsHeld } from "./machine-refusals";
import { Memory } from "./memory";
import type { Naming } from "./naming";
import { Refusals } from "./refusals";

/** One stack's VMs, by the kind of block that they get. */
export interface Members {
  readonly settled: SettledFleet;
  /** Those that have a `Vm`. */
  readonly declared: readonly Blueprint[];
  readonly held?: HeldVms;
  /** See {@link HeldVms.guessedAt}. */
  readonly guessedAt?: string;
}

/** Adds a fleet to its stack's guard, memory and refusals. */
export function addSafeguards(scope: Construct, members: Members, naming: Naming, props: FleetProps): void {
  guard(Guard.of(scope), members, naming, props);
  remember(Memory.of(scope), members, naming);

  const { settled, declared } = members;
  const reordered = props.protect === false ? undefined : reorderedOnUpgrade(declared, naming);
  if (reordered) Guard.of(scope).dateNewKeys();
  const refusals = {
    nics: MOVED_NICS,
    boot_disks: RESIZED_BOOT_DISKS,
    forgotten: BUILT_AFTER_FORGETTING,
    [`${naming.prefix}order`]: reordered,
    [`${naming.prefix}adoptions`]: adoptedTwice(settled, naming),
    [`${naming.prefix}names`]: namedAsHeld(settled, naming),
    [`${naming.prefix}removals`]: destroyedWhileAdopted(settled, naming),
  };
  for (const [kind, messages] of Object.entries(refusals)) if (messages) Refusals.of(scope).add(kind, messages);
}

function guard(guard: Guard, { settled, declared, held }: Members, naming: Naming, props: FleetProps): void {
  const { protect = true, releasedDisks = [] } = props;
  const keys = declared.map((blueprint) => guardKeys(naming.vm(blueprint.spec.id), blueprint));
  guard[protect ? "protect" : "release"](keys.flatMap(({ staying }) => staying));
  guard.release(keys.flatMap(({ leaving }) => leaving));
  guard.release(settled.decommissioned.flatMap((vm) => removalKeys(naming.vm(vm.id), vm, releasedDisks, "destroyed")));
  guard.release(settled.forgotten.flatMap((vm) => removalKeys(naming.vm(vm.id), vm, releasedDisks, "forgotten")));
  if (held && protect) {
    guard.protectListed(held.guardKeys);
    guard.dateNewKeys();
  }
}

function remember(memory: Memory, { settled, declared, held, guessedAt }: Members, naming: Naming): void {
  for (const blueprint of declared) {
    const { id } = blueprint.spec;
    memory.remember(naming.vm(id), recollectionOf(naming.vm(id), blueprint));
    if (!bearsItsId(blueprint)) memory.rememberMachine(naming.vm(id), `\${${naming.vmAddress(id)}.id}`);
  }
  for (const sketch of held?.sketches ?? []) {
    const name = naming.vm(sketch.spec.id);
    memory.remember(name, heldRecollection(name, sketch), sketch.origin?.kind === "from-loop" ? undefined : guessedAt);
    memory.rememberMachine(name);
  }
  for (const { id } of settled.forgotten) memory.remember(naming.vm(id), FORGOTTEN);
  for (const { id } of settled.decommissioned) {
    memory.remember(naming.vm(id), DECOMMISSIONED);
    memory.rememberMachine(naming.vm(id));
  }
}
