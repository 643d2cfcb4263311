import { cdromChanges } from "./cdrom-changes";
import type { Change, VmContext } from "./change";
import type { Diff } from "./diff";
import { diskChanges } from "./disk-changes";
import { nicChanges } from "./nic-changes";
import { refusedChanges } from "./refused-changes";
import type { Finding } from "./review-types";
import { settingChanges } from "./setting-changes";
import { sideEffects } from "./side-effects";

/** What an in-place update does to a VM, given whether it is running. */
export function updateFindings(vm: Diff, known: Omit<VmContext, "toolsRunning">): Finding[] {
  const power = vm.before.at("power_state").value;
  const context = { ...known, toolsRunning: vm.before.at("vmware_tools_status").value === "guestToolsRunning" };
  const changes = vm.changedKeys.flatMap((key): Change[] => {
    const blocks = vm.at(key);
    if (key === "disk") return blocks.items.flatMap((disk) => diskChanges(disk, context));
    if (key === "network_interface") return blocks.items.flatMap((nic, at) => nicChanges(nic, at, context));
    if (key === "cdrom") return blocks.items.flatMap((cdrom) => cdromChanges(cdrom, power === "off", context));
    return settingChanges(vm, key, context);
  });
  changes.push(...sideEffects(vm, context));

  const findings = changes.map(({ effect, message }): Finding => {
    if (effect !== "shutdown") return { effect, message };
    return power === "off" ? { effect: "live", message } : { effect, message: shutdownMessage(vm, message, context) };
  });
  findings.push(
    ...refusedChanges(
      vm,
      findings.some(({ effect }) => effect === "shutdown"),
    ),
  );
  // The provider takes a storage policy for a change every time.
  const isReconfigured = changes.some(({ reconfigures }) => reconfigures) || !vm.after.at("storage_policy_id").isEmpty;
  if ((power === "off" || power === "suspended") && isReconfigured) {
    findings.push({ effect: "power-on", message: `is ${power}, and this update will power it on` });
  }
  return findings;
}

function shutdownMessage(vm: Diff, reason: string, { toolsRunning }: VmContext): string {
  // This setting makes the provider forget most reasons for a shutdown, if extra_config changes in the same apply.
  if (vm.at("extra_config").changed && vm.after.at("extra_config_reboot_required").value === false) {
    return `needs a shutdown, which extra_config_reboot_required = false may skip, failing the apply: ${reason}`;
  }
  return `will be ${toolsRunning ? "shut down" : "powered off (no VMware Tools running)"} and restarted: ${reason}`;
}
