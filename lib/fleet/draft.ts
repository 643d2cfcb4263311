import type { Host } from "../../templates/host";
import type { Placement, VmSpec } from "../inventory/vm-spec";
import type { Adoption } from "./adoption";
import type { DiskSlot } from "./disk-slots";
import type { RescueIso } from "./settings";
import type { VmOptions } from "./vm-options";

/** The part of a blueprint that says which machine a VM is, where it runs and what it is made of. */
export interface Draft extends Omit<Adoption, "problems"> {
  readonly spec: VmSpec;
  readonly placement: Placement;
  readonly options: VmOptions;
  /** The boot disk is the first. */
  readonly disks: readonly DiskSlot[];
  readonly host: Host;
  /** Its key in `templates`. Absent for an adopted VM. */
  readonly template?: string;
  readonly rescue?: RescueIso;
}
