// What synthesis writes and `review` and `report` read back. Users' state holds these names: never change one.

/**
 * The `terraform_data` whose keys stop a plan when they vanish. OpenTofu's error shows this name, so it says the remedy.
 * Keys are `<vm>`, `<vm>/disk-<id>/slot-<n>`, `<vm>/adopted` and `<vm>/from-loop`, where `<vm>` is a resource name.
 */
export const GUARD_NAME = "missing_from_input__restore_it_or_decommission_the_vm_or_release_the_disk";

/** The undeclared `terraform_data` that a guard key is moved to when it may go. */
export const RELEASED_NAME = "released";

/** The `terraform_data` whose `input.vms` holds what a stack remembers of each VM, by resource name. */
export const MEMORY_NAME = "netbox_vsphere_memory";

/** The same for the UUIDs of VMs whose machines do not say which record they stand for. */
export const MACHINES_NAME = "netbox_vsphere_machines";

/** The same for the tags of each VM, in a partitioned fleet's shared stack. */
export const TAGS_NAME = "netbox_vsphere_tags";

/** What a loop's VMs are moved to where no `fromLoop` claims them. OpenTofu's error shows it, and calls it a bug. */
export const UNCLAIMED_LOOP_TYPE = "vsphere_not_a_bug__a_loop_made_these_vms__take_them_over_with_fromLoop";

/** The local that says what the memory is to hold. */
export const STATED_LOCAL = "netbox_vsphere_stated";

/** Those that go with a VM to another stack. */
export const MEMORY_NAMES: readonly string[] = [MEMORY_NAME, MACHINES_NAME];

/** The variable whose default maps each held VM's resource name to its `name` and the `reasons`. Absent for none. */
export const HELD_VARIABLE = "netbox_vsphere_held";

/** The `extra_config` key that records what a guest was built with, as `name=<digest> network=<digest> settings=<digest>`. */
export const FINGERPRINT_KEY = "guestinfo.netbox-vsphere.fingerprint";

/**
 * The variable whose default maps each VM's resource name to the fingerprint that it would be built with today.
 * A variable shows in a saved plan, yet a change to it is no change to apply.
 */
export const FINGERPRINTS_VARIABLE = "netbox_vsphere_fingerprints";

/** The output that maps each VM's resource name to its {@link NetboxIds}, as JSON text. */
export const NETBOX_IDS_OUTPUT = "netbox_vsphere_ids";

export interface NetboxIds {
  readonly vm: number;
  /** In the order of the VM's `network_interface` blocks. */
  readonly interfaces: readonly number[];
  /** The apply was not to build it. */
  readonly held?: true;
}

/** The variable that lists, with commas between, the VMs with several NICs to build again from a library item. */
export const BUILD_VARIABLE = "netbox_vsphere_build";

/** After a VM's resource name: the `terraform_data` that dates its first plan, where the guard does not. */
export const FIRST_PLAN_SUFFIX = "_first-planned";

/** After an adopted VM's resource name: the `terraform_data` that dates its last update. */
export const UPDATED_SUFFIX = "_updated";

/** The `terraform_data` that dates the first plan in which the updates of adopted VMs were checked. */
export const CHECKED_SINCE_NAME = "netbox_vsphere_checked_since";

/** The output whose preconditions stop a plan for what only its state shows. */
export const CHECKS_OUTPUT = "netbox_vsphere_checked";
