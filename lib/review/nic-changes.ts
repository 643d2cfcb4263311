import { reconfiguration, type Change, type VmContext } from "./change";
import type { Diff, Side } from "./diff";

const READ_FROM_VCENTER = ["device_address", "key"];
const DESCRIBED = ["adapter_type", "mac_address", "network_id", "physical_function"];

/** The provider pairs NICs by position, so removing the first shows as a change to each of the others. */
export function nicChanges(nic: Diff, position: number, context: VmContext): Change[] {
  const subject = `NIC ${position + 1}`;
  const describe = (side: Side): string => {
    const mac = side.at("mac_address");
    return `${subject} (${mac.isKnown && !mac.isEmpty ? `${mac.show()} ` : ""}on ${side.at("network_id").show(context.names)})`;
  };
  if (nic.before.isEmpty)
    return [reconfiguration(isSriov(nic.after) ? "shutdown" : "live", `gains ${describe(nic.after)}`)];
  if (nic.after.isEmpty) {
    return [reconfiguration("network", `loses ${describe(nic.before)}`), ...unplugging(nic, subject, context)];
  }
  const keys = nic.changedKeys.filter((key) => !READ_FROM_VCENTER.includes(key));
  if (keys.length === 0) return [];

  const changes = macChanges(nic, subject);
  if (keys.includes("network_id")) {
    changes.push(reconfiguration("network", `${subject} is rewired ${nic.at("network_id").show(context.names)}`));
  }
  if (keys.includes("adapter_type") || keys.includes("physical_function")) {
    const message = `${subject} is replaced by a new ${nic.after.at("adapter_type").show()} adapter`;
    changes.push(reconfiguration("network", message), ...unplugging(nic, subject, context));
  }
  const others = keys.filter((key) => !DESCRIBED.includes(key));
  return [...changes, ...others.map((key) => reconfiguration("live", `${subject}: ${key} goes ${nic.at(key).show()}`))];
}

function macChanges(nic: Diff, subject: string): Change[] {
  const mac = nic.at("mac_address");
  // The plan shows no change to a generated MAC, but any edit of its NIC asks vCenter for another.
  if (nic.after.at("use_static_mac").value !== true) {
    return [reconfiguration("network", `${subject} may lose its MAC ${mac.before.show()}, which is not static`)];
  }
  if (!mac.changed) return [];
  const onlyInCase = String(mac.before.value).toLowerCase() === String(mac.after.value).toLowerCase();
  return [reconfiguration(onlyInCase ? "live" : "network", `${subject} changes its MAC ${mac.show()}`)];
}

function unplugging(nic: Diff, subject: string, { toolsRunning }: VmContext): Change[] {
  if (isSriov(nic.before) || isSriov(nic.after)) return [reconfiguration("shutdown", `${subject} uses SR-IOV`)];
  return toolsRunning ? [] : [reconfiguration("shutdown", `${subject} is unplugged while VMware Tools is not running`)];
}

function isSriov(nic: Side): boolean {
  return nic.at("adapter_type").value === "sriov";
}
