import type { BlockJson } from "../synthesis";
import { literal } from "../text/literal";
import { isLeavingFrom } from "./disks";
import type { ReleasedSlot, VmProps } from "./vm-props";

/**
 * Lets a release be used once. It stays in the props to hold its slot, and must not cover the next disk that someone
 * puts at that unit. This record is made after the VM's update, since it refers to the VM.
 */
export function releaseRecord(vm: string, release: ReleasedSlot, props: VmProps): BlockJson {
  const leaves = `anytrue([for disk in vsphere_virtual_machine.${vm}.disk : ${isLeavingFrom([release], props)}])`;
  const postcondition = {
    condition: `\${self.input == plantimestamp() || !${leaves}}`,
    error_message: `This plan would take a disk from ${literal(props.name)} that came after the one that was released.`,
  };
  const record = { input: "${plantimestamp()}", lifecycle: { ignore_changes: ["input"], postcondition } };
  return { resource: { terraform_data: { [`${vm}_${release.action}-slot-${release.slot}`]: record } } };
}
