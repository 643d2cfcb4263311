import { reconfiguration, withoutReconfiguration, type Change, type VmContext } from "./change";
import type { Diff } from "./diff";

// What vmware/vsphere 2.15 does about each attribute. A plan's own `reboot_required` is decided only during the apply.

const NEEDS_SHUTDOWN = words(`
  alternate_guest_name cpu_hot_add_enabled cpu_hot_remove_enabled cpu_performance_counters_enabled
  efi_secure_boot_enabled enable_disk_uuid enable_logging ept_rvi_mode firmware guest_id hardware_version hv_mode
  memory_hot_add_enabled nested_hv_enabled num_cores_per_socket run_tools_scripts_after_power_on
  run_tools_scripts_after_resume run_tools_scripts_before_guest_reboot run_tools_scripts_before_guest_shutdown
  run_tools_scripts_before_guest_standby scsi_bus_sharing scsi_type swap_placement_policy tools_upgrade_policy
  vbs_enabled vvtd_enabled`);
const BLOCK_NEEDS_SHUTDOWN = words("pci_device_id vapp");
const CONTROLLER_COUNT = /^(ide|nvme|sata|scsi)_controller_count$/;
const LIVE = words(`
  boot_delay boot_retry_delay boot_retry_enabled cpu_limit cpu_reservation cpu_share_count cpu_share_level
  latency_sensitivity memory_limit memory_reservation memory_reservation_locked_to_max memory_share_count
  memory_share_level sync_time_with_host sync_time_with_host_periodically`);

/** Read from vCenter, or only the provider's own business. */
const LEAVES_VM_ALONE = words(`
  change_version clone default_ip_address extra_config_reboot_required force_power_off guest_ip_addresses id
  ignored_guest_ips imported migrate_wait_timeout moid ovf_deploy power_state poweron_timeout reboot_required
  shutdown_wait_timeout uuid vapp_transport vmware_tools_status vmx_path wait_for_guest_ip_timeout
  wait_for_guest_net_routable wait_for_guest_net_timeout`);

const PLACES = new Map([
  ["resource_pool_id", "cluster or pool"],
  ["host_system_id", "host"],
  ["datastore_id", "datastore"],
  ["datastore_cluster_id", "datastore cluster"],
]);

/** What a change to one attribute of a VM does. Values are shown only for attributes that cannot hold a secret. */
export function settingChanges(vm: Diff, key: string, { names, hasTpm }: VmContext): Change[] {
  const setting = vm.at(key);
  if (key === "vtpm") return tpmChanges(setting, hasTpm);
  const place = PLACES.get(key);
  if (place)
    return isLeftToDrs(vm, key) ? [] : [withoutReconfiguration("move", `moves ${place} ${setting.show(names)}`)];
  if (LEAVES_VM_ALONE.has(key)) return [];
  if (LIVE.has(key)) return [reconfiguration("live", `${key} goes ${setting.show()}`)];
  if (NEEDS_SHUTDOWN.has(key)) return [reconfiguration("shutdown", `${key} goes ${setting.show()}`)];
  if (BLOCK_NEEDS_SHUTDOWN.has(key)) return [reconfiguration("shutdown", `${key} changes`)];
  if (CONTROLLER_COUNT.test(key)) {
    return setting.shrinks ? [] : [reconfiguration("shutdown", `${key} goes ${setting.show()}`)];
  }
  return [namedChange(vm, key, names)];
}

/** The provider only counts TPMs: the version is not sent, and one that the VM has already is left as it is. */
function tpmChanges({ before, after }: Diff, hasTpm?: boolean): Change[] {
  if (after.isEmpty) return [reconfiguration("shutdown", "its TPM is removed")];
  if (!before.isEmpty || hasTpm) return [];
  return [reconfiguration("shutdown", `it gains a TPM${hasTpm === undefined ? ", unless it has one already" : ""}`)];
}

/** The host follows a new cluster, and the datastore a new datastore cluster: no move of their own. */
function isLeftToDrs({ after }: Diff, key: string): boolean {
  if (after.at(key).isKnown) return false;
  return key === "host_system_id" || (key === "datastore_id" && !after.at("datastore_cluster_id").isEmpty);
}

function namedChange(vm: Diff, key: string, names: VmContext["names"]): Change {
  const setting = vm.at(key);
  // Hot-plug counts only if it was on before this apply.
  const had = (feature: string): boolean => vm.before.at(feature).value === true;
  switch (key) {
    case "num_cpus": {
      const [flag, feature] = setting.shrinks
        ? ["cpu_hot_remove_enabled", "hot-remove"]
        : ["cpu_hot_add_enabled", "hot-add"];
      return resize(`CPUs go ${setting.show()}`, had(flag) ? undefined : `CPU ${feature} is off`);
    }
    case "memory": {
      const withoutHotAdd = had("memory_hot_add_enabled") ? undefined : "memory hot-add is off";
      return resize(`memory goes ${setting.show()} MiB`, setting.shrinks ? "memory cannot shrink live" : withoutHotAdd);
    }
    case "extra_config": {
      const isLive = vm.after.at("extra_config_reboot_required").value === false;
      return reconfiguration(isLive ? "live" : "shutdown", `extra_config changes (${setting.changedKeys.join(", ")})`);
    }
    case "name":
      return reconfiguration("live", `is renamed to ${setting.after.show()}`);
    case "annotation":
      return reconfiguration("live", "its note changes");
    case "storage_policy_id":
      return reconfiguration("live", `its storage policy goes ${setting.show(names)}`);
    case "folder":
      return withoutReconfiguration("move", `moves folder ${setting.show()}`);
    case "tags":
      return withoutReconfiguration("live", "its tags change");
    case "custom_attributes":
      return withoutReconfiguration("live", "its custom attributes change");
    default:
      return reconfiguration("shutdown", `${key} changes, which this release does not know, so it assumes the worst`);
  }
}

function resize(message: string, obstacle: string | undefined): Change {
  return obstacle ? reconfiguration("shutdown", `${message}, and ${obstacle}`) : reconfiguration("live", message);
}

function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}
