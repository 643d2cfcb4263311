// Plans in the shape that `tofu show -json` prints, cut down to what a review reads.
import { reviewPlan } from "../../lib/review";
import { GUARD_NAME, RELEASED_NAME } from "../../lib/stack-names";

export const disk = (unit: number, more = {}) => ({
  label: `Hard disk ${unit + 1}`,
  size: 10,
  unit_number: unit,
  uuid: `uuid-${unit}`,
  path: `vm/vm_${unit}.vmdk`,
  keep_on_remove: false,
  ...more,
});

export const nic = (last: number, more = {}) => ({
  network_id: "dvportgroup-1",
  adapter_type: "vmxnet3",
  use_static_mac: true,
  mac_address: `00:50:56:00:00:0${last}`,
  ...more,
});

const running = (id: number) => ({
  name: `vm${id}`,
  num_cpus: 2,
  memory: 2048,
  power_state: "on",
  vmware_tools_status: "guestToolsRunning",
  reboot_required: false,
  disk: [disk(0)],
  network_interface: [nic(1)],
});

/** `from` adds to a running VM, `to` to that; `change` and the rest go into the plan as they are. */
export function vmChange(id: number, actions: string[], { from = {}, to = {}, change = {}, ...rest }: any = {}) {
  const before = { ...running(id), ...from };
  return {
    address: `vsphere_virtual_machine.vm-${id}`,
    mode: "managed",
    type: "vsphere_virtual_machine",
    name: `vm-${id}`,
    change: {
      actions,
      before: actions.join() === "create" ? null : before,
      after: ["delete", "forget"].includes(actions.join()) ? null : { ...before, ...to },
      ...change,
    },
    ...rest,
  };
}

function guardInstance(name: string, key: string, action: string) {
  const address = `terraform_data.${name}["${key}"]`;
  return { address, mode: "managed", type: "terraform_data", name, index: key, change: { actions: [action] } };
}

export const guardKey = (key: string, action = "no-op") => guardInstance(GUARD_NAME, key, action);
export const releasedKey = (key: string) => guardInstance(RELEASED_NAME, key, "delete");
export function recordChange(name: string, action: string) {
  const address = `terraform_data.${name}`;
  return { address, mode: "managed", type: "terraform_data", name, change: { actions: [action] } };
}

export const priorState = (resources: object[]) => ({ prior_state: { values: { root_module: { resources } } } });

export function planOf(changes: object[], more = {}) {
  return { format_version: "1.2", planned_values: {}, errored: false, resource_changes: changes, ...more };
}

/** Every finding, as `effect: message`. */
export function findingsOf(changes: object[], more = {}) {
  const findings = reviewPlan(planOf(changes, more)).vms.flatMap((vm) => vm.findings);
  return findings.map(({ effect, message }) => `${effect}: ${message}`);
}
