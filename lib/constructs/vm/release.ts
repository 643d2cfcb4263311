import type { BlockJson } from "../synthesis";
import { literal } from "../text/literal";
import { isLeavingFrom } from "./disks";
import type { ReleasedSlot, VmProps } from "./vm-props";

/**
 * Lets a release be used once. It stays in the props to hold its slot, and must not cover the next disk that someone
 * puts at that unit. This record is made after the VM's update, since it refers to the VM.
 */
export function releaseRecord(vm: string, release: ReleasedSlot, props: VmProps): BlockJson {
  if (props.hold) return { resource: { terraform_data: Object.fromEntries([waitingReleaseRecord(vm, release)]) } };
  const leaves = `anytrue([for disk in vsphere_virtual_machine.${vm}.disk : ${isLeavingFrom([release], props)}])`;
  const postcondition = {
    condition: `\${self.input == plantimestamp() || !${leaves}}`,
    error_message:
      `This plan would take a disk from ${literal(props.name)} that came after the one that was released. ` +
      "A release covers one disk only. Record the new disk in NetBox, or remove it in vCenter.",
  };
  const record = { input: "${plantimestamp()}", lifecycle: { ignore_changes: ["input"], postcondition } };
  return { resource: { terraform_data: { [recordName(vm, release)]: record } } };
}

/**
 * The name and block that stand for the record while its VM is held. One that exists stays as it is, and so stays
 * used. One that is made now is replaced when the hold ends, and counts from then.
 */
export function waitingReleaseRecord(vm: string, release: ReleasedSlot): [string, BlockJson] {
  const record = { triggers_replace: "held", lifecycle: { ignore_changes: ["input", "triggers_replace"] } };
  return [recordName(vm, release), record];
}

function recordName(vm: string, { action, slot }: ReleasedSlot): string {
  return `${vm}_${action}-slot-${slot}`;
}
