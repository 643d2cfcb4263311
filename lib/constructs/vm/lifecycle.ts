import type { Postcondition, TerraformResourceLifecycle } from "cdktf";
import { GUESTINFO_KEYS } from "../../guest/guestinfo";
import { addedDiskChecks, addedDiskSettings } from "./added-disks";
import { noDiskChangesAddress, noDiskLeavesUnreleased } from "./disks";
import { hardwareChecks } from "./hardware-checks";
import type { VmProps } from "./vm-props";

export const SETTLED_AT_BIRTH = ["clone", "guest_id", "firmware", "efi_secure_boot_enabled", "scsi_type"];
const GUESTINFO = GUESTINFO_KEYS.map((key) => `extra_config["${key}"]`);

/** What a VM from elsewhere may have set its own way. The provider would reset it, mostly with a reboot. */
const NOT_IN_NETBOX = `
  alternate_guest_name boot_delay boot_retry_delay boot_retry_enabled cpu_hot_remove_enabled cpu_limit
  cpu_performance_counters_enabled cpu_share_count cpu_share_level enable_disk_uuid enable_logging ept_rvi_mode
  hardware_version hv_mode ide_controller_count latency_sensitivity memory_limit memory_reservation_locked_to_max
  memory_share_count memory_share_level nested_hv_enabled nvme_controller_count pci_device_id
  run_tools_scripts_after_power_on run_tools_scripts_after_resume run_tools_scripts_before_guest_reboot
  run_tools_scripts_before_guest_shutdown run_tools_scripts_before_guest_standby sata_controller_count
  scsi_bus_sharing scsi_controller_count swap_placement_policy sync_time_with_host sync_time_with_host_periodically
  tools_upgrade_policy vapp vbs_enabled vvtd_enabled wait_for_guest_ip_timeout wait_for_guest_net_timeout`;
const DISK_NOT_IN_NETBOX = "disk_mode disk_sharing io_limit io_reservation io_share_level write_through";
const NIC_NOT_IN_NETBOX = `
  adapter_type bandwidth_limit bandwidth_reservation bandwidth_share_level mac_address physical_function
  use_static_mac`;

export function lifecycleOf(props: VmProps): TerraformResourceLifecycle {
  return {
    // Any update would power a stopped VM on.
    ignoreChanges: props.hold ? "all" : [...new Set(ignoredChanges(props))],
    postcondition: [noDiskLeavesUnreleased(props), ...(props.hold ? [] : updateChecks(props))],
  };
}

function updateChecks(props: VmProps): Postcondition[] {
  const isAdopted = props.fleet?.origin?.kind === "adopted";
  return [...(isAdopted ? [noDiskChangesAddress(props)] : []), ...addedDiskChecks(props), ...hardwareChecks(props)];
}

function ignoredChanges(props: VmProps): string[] {
  const origin = props.fleet?.origin?.kind;
  return [
    ...SETTLED_AT_BIRTH,
    ...(origin ? ["extra_config"] : GUESTINFO),
    ...(origin === "adopted" ? unset({ cdrom: props.hardware?.clientCdrom ? true : props.iso }) : []),
    ...unset({ annotation: props.note, tags: props.tagIds, custom_attributes: props.customAttributes }),
    ...eachOf("disk", props.disks, () => ["thin_provisioned", "eagerly_scrub"]),
    ...addedDiskSettings(props),
    ...eachOf("network_interface", props.interfaces, ({ mac }) => unset({ mac_address: mac })),
    ...(origin ? inheritedSettings(props) : []),
    ...(props.ignoreChanges ?? []),
  ];
}

function inheritedSettings({ hardware = {}, folder, disks, interfaces }: VmProps): string[] {
  return [
    ...words(NOT_IN_NETBOX),
    ...unset({
      folder,
      vtpm: hardware.tpm ? true : undefined,
      num_cores_per_socket: hardware.coresPerSocket,
      cpu_hot_add_enabled: hardware.cpuHotAdd,
      memory_hot_add_enabled: hardware.memoryHotAdd,
      cpu_reservation: hardware.cpuReservationMhz,
      memory_reservation: hardware.memoryReservationMiB,
    }),
    ...eachOf("disk", disks, ({ datastore }) => [...words(DISK_NOT_IN_NETBOX), ...unset({ datastore_id: datastore })]),
    ...eachOf("network_interface", interfaces, () => words(NIC_NOT_IN_NETBOX)),
  ];
}

function unset(attributes: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(attributes).filter((name) => attributes[name] === undefined);
}

function eachOf<T>(block: string, items: readonly T[], attributes: (item: T) => readonly string[]): string[] {
  return items.flatMap((item, index) => attributes(item).map((name) => `${block}[${index}].${name}`));
}

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
