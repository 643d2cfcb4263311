import { Diff, type Side } from "./diff";
import { describeDisk } from "./disk-changes";
import type { ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";
import { deletesHiddenTpm } from "./side-effects";
import { hasTpm, type VcenterFacts } from "./vcenter-facts";

/** Data that an update loses or writes off without taking a disk away, which is all that the guard knows of. */
export function hiddenLosses(resource: ResourceChange, facts: VcenterFacts): Finding[] {
  if (resource.change.actions.join() !== "update") return [];
  const vm = Diff.of(resource);
  const messages = goneDisks(vm, facts.drift.get(resource.previous_address ?? resource.address));
  if (messages.length === 0) messages.push(...goneWhileHeld(resource, vm, facts));
  if (deletesHiddenTpm(vm, { hasTpm: hasTpm(vm, facts) })) {
    messages.push("loses its TPM, with the keys in it. To keep it, set vmware_tpm or `hardware.tpm`");
  } else if (vm.at("vtpm").changed && vm.after.at("vtpm").isEmpty) {
    messages.push("loses its TPM, with the keys in it");
  }
  return messages.map((message) => ({ effect: "disk-loss", message }));
}

/** The provider forgets a disk that has left the VM, and so plans it as a new one. */
function goneDisks(vm: Diff, drift?: Diff): string[] {
  const added = vm.at("disk").items.filter(({ before }) => before.isEmpty);
  // One that was added in vCenter has a label of the provider's own, so only its unit tells.
  const unitOf = (disk: Side): string => `${disk.at("controller_type").show()} ${disk.at("unit_number").show()}`;
  const isMadeAgain = (disk: Side): boolean =>
    added.some(({ after }) => after.at("label").value === disk.at("label").value || unitOf(after) === unitOf(disk));
  return (drift?.at("disk").items ?? [])
    .map(({ before }) => before)
    .filter((disk) => !disk.isEmpty && isMadeAgain(disk))
    .map(
      (disk) =>
        `${describeDisk(disk)} was removed in vCenter and is gone: the disk that takes its place is empty. ` +
        `Its file was ${disk.at("path").show()}. If it is to stay gone, release it with \`releasedDisks\``,
    );
}

/** An apply during the hold has taken such a disk out of the state. Its guard key is still there. */
function goneWhileHeld({ name, previous_address }: ResourceChange, vm: Diff, { filledSlots }: VcenterFacts): string[] {
  if (!previous_address?.endsWith("[0]")) return [];
  return vm
    .at("disk")
    .items.filter(
      ({ before, after }) => before.isEmpty && filledSlots.has(`${name}/slot-${after.at("unit_number").show()}`),
    )
    .map(
      ({ after }) =>
        `${describeDisk(after)} was removed in vCenter while the VM was held, and is gone: the disk that takes its ` +
        "place is empty. If it is to stay gone, release it with `releasedDisks`",
    );
}
