import type { Postcondition, TerraformProvider } from "cdktf";
import { METADATA_KEY } from "../../guest/guestinfo";
import type { Hardware } from "../../inventory/vm-spec";
import type { BlockJson } from "../synthesis";
import { literal } from "../text/literal";

const REBOOTING_HARDWARE = {
  coresPerSocket: "num_cores_per_socket",
  cpuHotAdd: "cpu_hot_add_enabled",
  memoryHotAdd: "memory_hot_add_enabled",
} as const;

/** Imports a VM, and reads it as it runs, in that one plan only: afterwards it may be renamed or moved. */
export function adoptionBlocks(name: string, path: string, provider?: TerraformProvider): BlockJson {
  return {
    import: [{ to: `vsphere_virtual_machine.${name}`, id: path }],
    resource: { terraform_data: Object.fromEntries([adoptionRecord(name)]) },
    // Through a local, or OpenTofu would put off the read until the apply.
    locals: { [`${name}_adopting`]: `\${terraform_data.${name}_adopted-at.input == plantimestamp()}` },
    data: {
      vsphere_virtual_machine: {
        [`${name}_running`]: {
          count: `\${local.${name}_adopting ? 1 : 0}`,
          name: path,
          // The provider reads only the keys that are named.
          extra_config: { [METADATA_KEY]: "" },
          provider: provider?.fqn,
        },
      },
    },
  };
}

/** The name and block of the `terraform_data` that says when a VM was adopted. */
export function adoptionRecord(name: string, count?: string): [string, BlockJson] {
  return [`${name}_adopted-at`, { count, input: "${plantimestamp()}", lifecycle: { ignore_changes: ["input"] } }];
}

/** An expression for a list that holds a VM as it runs in the plan that imports it, and nothing in any other. */
export function runningVms(name: string): string {
  return `data.vsphere_virtual_machine.${name}_running`;
}

/** Fails the plan that imports a VM if it would also resize it or rewire a NIC, which cost a reboot or a MAC. */
export function adoptedAsItRuns(name: string, hardware: Hardware = {}): Postcondition {
  const stated = Object.entries(REBOOTING_HARDWARE).filter(([key]) => hardware[key as keyof Hardware] !== undefined);
  const same = ["num_cpus", "memory", ...stated.map(([, attribute]) => attribute)].map(
    (at) => `vm.${at} == self.${at}`,
  );
  if (hardware.tpm) same.push("vm.vtpm");
  const wired =
    "[for i, nic in vm.network_interfaces : nic.network_id == try(self.network_interface[i].network_id, null)]";
  const running = runningVms(name);
  const found = `format("CPUs: %d, MiB: %d, NICs: %d", vm.num_cpus, vm.memory, length(vm.network_interfaces))`;
  return {
    condition: `\${alltrue([for vm in ${running} : ${same.join(" && ")} && alltrue(${wired})])}`,
    errorMessage:
      `Adopting \${self.name} would cost a reboot or a MAC. What runs (\${join("", [for vm in ${running} : ${found}])}) ` +
      "differs from NetBox in size, in networks or in its TPM. Make NetBox agree, apply, and change the VM afterwards.",
  };
}

/** A path may have become another VM's since the discovery, and a record may since have come to match another VM. */
export function isMachine(name: string, uuid: string): Postcondition {
  return {
    condition: `\${lower(self.id) == ${literal(JSON.stringify(uuid))}}`,
    errorMessage:
      `The record of ${name} matches the VM with the UUID ${literal(uuid)}, and this plan would manage \${self.id}. ` +
      "Run `netbox-vsphere discover` again. If that changes nothing, correct the record's UUID or MAC, or let go of the " +
      `VM that it stood for: \`tofu state rm vsphere_virtual_machine.${name}\`.`,
  };
}
