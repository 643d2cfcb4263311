import { TerraformStack, type TerraformProvider } from "cdktf";
import type { Construct } from "constructs";
import { CHECKED_SINCE_NAME, UPDATED_SUFFIX } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks, type BlockJson } from "../synthesis";
import { literal } from "../text/literal";

const FIRST_PLAN = { input: "${plantimestamp()}", lifecycle: { ignore_changes: ["input"] } };

/**
 * Fails a plan that adopts or updates a VM which no update leaves whole: the provider deletes a TPM that it was not
 * told of, and shuts a VM down to send its controllers a bus sharing of "mixed". A plan that leaves the VM alone passes.
 * @param name the VM's resource name
 * @param shownName what people call it
 */
export function addUpdateCheck(vm: Construct, name: string, shownName: string, provider?: TerraformProvider): void {
  const stack = TerraformStack.of(vm);
  const since = { resource: { terraform_data: { [CHECKED_SINCE_NAME]: FIRST_PLAN } } };
  singleton(stack, "netbox-vsphere-checked-since", (id) => new Blocks(stack, id, () => since));
  new Blocks(vm, "update-check", () => checkBlocks(name, shownName, provider));
}

function checkBlocks(name: string, shownName: string, provider?: TerraformProvider): BlockJson {
  const vm = `vsphere_virtual_machine.${name}`;
  const mayHideTpm = `${vm}.firmware == "efi" && length(${vm}.vtpm) == 0`;
  // With controllers of unlike types too, the update fails before the shutdown.
  const sharesOneBus = `${vm}.scsi_bus_sharing == "mixed" && ${vm}.scsi_type != "mixed"`;

  // The record is made anew by every update. Where it is new after an upgrade, only a comparison can tell.
  const differs = [
    ...["name", "num_cpus", "memory"].map((attribute) => `live.${attribute} != ${vm}.${attribute}`),
    `join(",", live.network_interfaces[*].network_id) != join(",", ${vm}.network_interface[*].network_id)`,
  ];
  const wasChecked = `terraform_data.${CHECKED_SINCE_NAME}.input != plantimestamp()`;
  const isUpdated = `self.input == plantimestamp() && (${[wasChecked, `local.${name}_adopting`, ...differs].join(" || ")})`;
  const never = (hazard: string): string =>
    `\${!anytrue([for live in data.vsphere_virtual_machine.${name}_live : ${hazard} && ${isUpdated}])}`;

  const postcondition = [
    {
      condition: never(`live.vtpm && ${mayHideTpm}`),
      error_message:
        `${literal(shownName)} has a TPM, and any update would shut it down and delete that TPM with its keys. ` +
        "Declare it: set vmware_tpm to true in NetBox, or `hardware.tpm` in the props.",
    },
    {
      condition: never(sharesOneBus),
      error_message:
        `Only some SCSI controllers of ${literal(shownName)} share their bus, and any update would shut it down, fail ` +
        "and leave it off. Set its status to offline, which leaves it as it is, and make its changes in vCenter.",
    },
  ];
  const suspect = `local.${name}_suspect`;
  return {
    // Through a local, or OpenTofu would put off the read until after the update.
    locals: { [`${name}_suspect`]: `\${(${mayHideTpm}) || (${sharesOneBus}) ? [${vm}.uuid] : []}` },
    data: {
      vsphere_virtual_machine: {
        [`${name}_live`]: { count: `\${length(${suspect})}`, uuid: `\${${suspect}[0]}`, provider: provider?.fqn },
      },
    },
    resource: {
      terraform_data: {
        [name + UPDATED_SUFFIX]: {
          ...FIRST_PLAN,
          lifecycle: { ...FIRST_PLAN.lifecycle, replace_triggered_by: [vm], postcondition },
        },
      },
    },
  };
}
