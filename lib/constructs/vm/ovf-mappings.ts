import { BUILD_VARIABLE, FIRST_PLAN_SUFFIX } from "../../stack-names";
import type { BlockJson } from "../synthesis";
import { withIgnored, type VmBlock } from "./vm-block";

// vCenter deploys a library item only if no two NICs have the same `ovf_mapping`. But the provider replaces a VM to
// which it must add a NIC that has one, ignored or not. So NICs have one only in a plan that is known to build the VM.
// Where that is in doubt they have none, which can fail a build and never costs a VM.

/**
 * @param name the VM's resource name
 * @param isNew an expression that holds in the first plan that has the VM
 * @returns nothing where the VM needs no mappings, or has the user's own
 */
export function withOvfMappings(block: VmBlock, name: string, isNew: string): VmBlock | undefined {
  const nics = Array.isArray(block.network_interface) ? (block.network_interface as BlockJson[]) : [];
  const template = block.clone?.template_uuid;
  if (nics.length < 2 || nics.some((nic) => nic.ovf_mapping !== undefined) || typeof template !== "string") return;

  const ifBuilding = `%{if ${isNew} || contains(split(",", var.${BUILD_VARIABLE}), "${name}")}`;
  const refusal =
    "none: a VM with several NICs is built again from a library item only on request. " +
    `Add -var ${BUILD_VARIABLE}=${name}`;
  // One NIC may go without, and the last is the likeliest to be new.
  const mapped = nics.slice(0, -1).map((nic, at) => ({ ...nic, ovf_mapping: `${ifBuilding}nic${at}%{endif}` }));
  return withIgnored(
    {
      ...block,
      clone: { ...block.clone, template_uuid: `${ifBuilding}${template}%{else}${refusal}%{endif}` },
      network_interface: [...mapped, ...nics.slice(-1)],
    },
    nics.map((_, at) => `network_interface[${at}].ovf_mapping`),
  );
}

export const BUILD_REQUEST: BlockJson = {
  [BUILD_VARIABLE]: {
    type: "string",
    default: "",
    description:
      "The resource names, with commas between, of VMs with several NICs to build again from a library item.",
  },
};

/** What tells that a VM without a guard is new: its `terraform_data`, and the expression. */
export function firstPlanRecord(name: string): { readonly record: BlockJson; readonly isNew: string } {
  return {
    record: { [name + FIRST_PLAN_SUFFIX]: { input: "${plantimestamp()}", lifecycle: { ignore_changes: ["input"] } } },
    isNew: `terraform_data.${name}${FIRST_PLAN_SUFFIX}.input == plantimestamp()`,
  };
}
