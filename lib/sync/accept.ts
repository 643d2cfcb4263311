import { differingParts } from "../fingerprint-parts";
import { addressesOf } from "../guest/addresses";
import { FirstBootPayload } from "./first-boot";
import { resultOf, type GuestResult } from "./result";
import type { ManagedVm } from "./running-guest";

/** Records that a guest is as it would be built today. It takes the user's word, and logs in nowhere. */
export function acceptGuest({ vm, machine, records }: ManagedVm): GuestResult {
  if (!machine) return resultOf(vm, "skipped", { messages: ["It is not built yet."] });
  const before = records.of(machine);
  const { spec, host, guest, payload, fingerprint = "" } = vm;
  const addresses = addressesOf(host);
  const parts = differingParts(before?.fingerprint ?? machine.fingerprint, fingerprint);
  const isRenumbered = (before?.addresses ?? machine.addresses).join() !== addresses.join();
  if (parts.length === 0 && !isRenumbered) return resultOf(vm, "unchanged");

  records.put(spec.id, {
    name: spec.name,
    uuid: machine.uuid,
    fingerprint,
    address: spec.primaryAddress,
    addresses,
    sshPort: guest && (guest.settings.sshd?.port ?? 22),
    hostKeys: before?.hostKeys,
    firstBoot: payload && FirstBootPayload.of(payload).digests(),
  });
  const topics = parts.length > 0 ? parts : ["network"];
  return resultOf(vm, "accepted", { changes: topics.map((topic) => ({ topic, text: "as it would be built today" })) });
}
