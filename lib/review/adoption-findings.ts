import { child, type Diff, type Side } from "./diff";
import type { Finding } from "./review-types";

/** `expressions` is the VM's block in the plan's configuration. */
export function importFindings(vm: Diff, expressions: unknown, hasChanges: boolean): Finding[] {
  const kept = ignoredDisagreements(vm.after, expressions);
  const verdict = hasChanges
    ? "; what else is listed is where NetBox disagrees with it"
    : ", and nothing on it changes";
  return [`is imported${verdict}`, ...kept].map((message) => ({ effect: "adopt", message }));
}

/** What NetBox says and the VM will not get, which `ignore_changes` keeps out of the plan's changes. */
function ignoredDisagreements(vm: Side, expressions: unknown): string[] {
  const inBlocks = (block: string, key: string, subject: string): string[] =>
    vm.at(block).keys.flatMap((at) => {
      const configured = child(child(expressions, block), at);
      return disagreement(vm.at(block).at(at), configured, key, `${subject} ${Number(at) + 1}`);
    });
  return [
    ...disagreement(vm, expressions, "num_cpus", "its CPU count"),
    ...disagreement(vm, expressions, "memory", "its memory in MiB"),
    ...inBlocks("network_interface", "mac_address", "the MAC of NIC"),
  ];
}

function disagreement(block: Side, expressions: unknown, key: string, subject: string): string[] {
  const wanted = child(child(expressions, key), "constant_value");
  const actual = block.at(key);
  if (typeof wanted !== "string" && typeof wanted !== "number") return [];
  if (!actual.isKnown || String(wanted).toLowerCase() === String(actual.value).toLowerCase()) return [];
  return [`keeps ${actual.show()} as ${subject}, though the input says ${wanted}`];
}
