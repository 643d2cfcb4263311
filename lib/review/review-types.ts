/** A kind of thing that an apply does to a VM. A later release may add more. */
export type Effect =
  | "unguarded"
  | "destroy"
  | "replace"
  | "disk-loss"
  | "clash"
  | "network"
  | "shutdown"
  | "power-on"
  | "move"
  | "live"
  | "adopt"
  | "forget"
  | "create";

/** One thing that an apply does to a VM. */
export interface Finding {
  /** The kind of change, which `--fail-on` and `--allow` name. */
  readonly effect: Effect;
  /** For people: its wording may change. */
  readonly message: string;
}

/** What an apply does to one VM. */
export interface VmReview {
  /** Its name in vCenter before the apply, or the name that it is built with. */
  readonly name: string;
  /** The resource's address, such as `vsphere_virtual_machine.vm-101`. */
  readonly address: string;
  /** The worst among its findings. */
  readonly effect: Effect;
  /** All that happens to it, worst first. */
  readonly findings: readonly Finding[];
}

/** A VM whose guest was built with other settings than it would get today. No apply changes those. */
export interface StaleGuest {
  /** The VM's name in vCenter. */
  readonly name: string;
  /** The resource's address, such as `vsphere_virtual_machine.vm-101`. */
  readonly address: string;
  /** What no longer matches: `name`, `network` or `settings`. */
  readonly differences: readonly string[];
  /** Destroys the VM with its disks, and builds it again. */
  readonly rebuildCommand: string;
}

/** What a reader should know of a VM, though it is no effect of the apply, or none that the plan can be sure of. */
export interface VmNote {
  /** The VM's name in vCenter. */
  readonly name: string;
  /** The resource's address, such as `vsphere_virtual_machine.vm-101`. */
  readonly address: string;
  /** For people: its wording may change. */
  readonly message: string;
}

/** A change to a resource that is neither a VM nor the guard. */
export interface OtherChange {
  /** The resource's address, as `tofu state list` prints it. */
  readonly address: string;
  /** As OpenTofu names them: `create`, `update`, `delete`, `forget`. */
  readonly actions: readonly string[];
}

/** A VM that the apply neither builds nor changes, until somebody mends it. */
export interface HeldVmReview {
  /** Its name in NetBox. */
  readonly name: string;
  /** False for one that is not in the state. */
  readonly exists: boolean;
  /** For people: their wording may change. */
  readonly reasons: readonly string[];
}

/** What a plan would do, VM by VM. `formatReview` prints it. */
export interface PlanReview {
  /** The plan failed: it cannot be applied, and may hold only some of the changes. */
  readonly errored: boolean;
  /** Why it failed, as far as it records that: the guard, and conditions that did not hold. */
  readonly refusals: readonly string[];
  /** The VMs that the apply touches, worst first. */
  readonly vms: readonly VmReview[];
  /** How many more VMs the plan holds. */
  readonly unchanged: number;
  /**
   * How many VMs `plan --changed` or `--vm` left out, so that drift in them was not looked for.
   * @default - none
   */
  readonly unplanned?: number;
  /** The guests that no longer match their settings. */
  readonly stale: readonly StaleGuest[];
  /** No gate stops for these. @default - none */
  readonly notes?: readonly VmNote[];
  /**
   * The VMs that are neither built nor changed until their records are mended.
   * @default - none
   */
  readonly held?: readonly HeldVmReview[];
  /** Changes to folders, tags, rules and whatever else is no VM. */
  readonly otherChanges: readonly OtherChange[];
}
