import { Diff } from "./diff";
import type { ResourceChange } from "./plan-schema";
import type { VmNote, VmReview } from "./review-types";
import { hasTpm, type VcenterFacts } from "./vcenter-facts";

const UNSEEN_TPM =
  "A plan cannot see a TPM that was added in vCenter, and this update would shut the VM down and delete it. " +
  "`netbox-vsphere apply` looks first. Declare such a TPM with vmware_tpm.";
const FOUND_OFF =
  "It ran at the last apply and is off now, as after an update that failed. This plan leaves it off. " +
  "Power it on in vCenter, or set it to offline.";
const NO_ADDRESS =
  "It reports no address, and once it is powered on the provider waits for one. The apply may then fail, with the " +
  "change made and the VM running. Apply again.";

/** What a reader should know of a VM, though it is no effect of the apply, or none that the plan can be sure of. */
export function notesOf(resource: ResourceChange, review: VmReview | undefined, facts: VcenterFacts): VmNote[] {
  const { address, change } = resource;
  const action = change.actions.join();
  if (action !== "update" && action !== "no-op") return [];
  const vm = Diff.of(resource);
  const { before, after } = vm;
  const does = (effect: string): boolean => review?.findings.some((finding) => finding.effect === effect) ?? false;
  const messages: string[] = [];

  const mayHideTpm = before.at("firmware").value === "efi" && !vm.at("vtpm").keys.length;
  if (action === "update" && mayHideTpm && hasTpm(vm, facts) === undefined) messages.push(UNSEEN_TPM);

  const ran = facts.drift.get(address)?.before.at("power_state").value === "on";
  if (ran && before.at("power_state").value === "off" && !does("power-on")) messages.push(FOUND_OFF);

  messages.push(...grownStrangers(vm, facts.drift.get(resource.previous_address ?? address)));

  const waits = Number(after.at("wait_for_guest_net_timeout").value) > 0;
  if (waits && (does("shutdown") || does("power-on")) && before.at("default_ip_address").isEmpty)
    messages.push(NO_ADDRESS);
  return messages.map((message) => ({ name: before.at("name").show(), address, message }));
}

/** A new record takes over a disk that was added in vCenter at its unit. Another size suggests that it meant no such thing. */
function grownStrangers(vm: Diff, drift?: Diff): string[] {
  const known = drift?.at("disk").items.map(({ before }) => before.at("uuid").value);
  const isStranger = ({ before }: Diff): boolean =>
    !before.isEmpty && known?.includes(before.at("uuid").value) === false;
  return vm
    .at("disk")
    .items.filter((disk) => isStranger(disk) && disk.at("size").changed)
    .map(
      (disk) =>
        `Its disk at ${disk.before.at("device_address").show()} was added in vCenter. A record of another size now ` +
        `stands for it, so it grows ${disk.at("size").show()} GiB for good, and no new disk is made. If two disks ` +
        "are meant, record that one first, at its own size.",
    );
}
