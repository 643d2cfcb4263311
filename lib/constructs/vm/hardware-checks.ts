import type { Postcondition } from "cdktf";
import { literal } from "../text/literal";
import type { VmProps } from "./vm-props";

/**
 * What vCenter refuses only once the provider has shut the VM down, which then stays off. Synthesis cannot know the
 * settings that an existing VM keeps, so the plan checks them, on the VMs that keep any.
 */
export function hardwareChecks({ name, hardware, fleet, ignoreChanges = [] }: VmProps): Postcondition[] {
  const keeps = (...attributes: readonly string[]): boolean =>
    fleet?.origin !== undefined || attributes.some((attribute) => ignoreChanges.includes(attribute));
  const vm = literal(name);
  const checks: Postcondition[] = [];
  if (keeps("num_cpus", "num_cores_per_socket")) {
    checks.push({
      condition: "${self.num_cpus % max(self.num_cores_per_socket, 1) == 0}",
      errorMessage:
        `The CPUs of ${vm} would not fill its sockets, and it would be left off. ` +
        "Give it a multiple of its cores per socket, or set vmware_cores_per_socket.",
    });
  }
  if (keeps("memory", "memory_reservation")) {
    checks.push({
      condition: "${coalesce(self.memory_reservation, 0) <= self.memory}",
      errorMessage:
        `${vm} would have less memory than it has reserved, and it would be left off. ` +
        "Lower vmware_memory_reservation too.",
    });
  }
  if (hardware?.tpm) {
    checks.push({
      condition: '${self.firmware == "efi"}',
      errorMessage: `${vm} can have no TPM, since it has a BIOS. Take vmware_tpm off, or build it from an EFI template.`,
    });
  }
  return checks;
}
