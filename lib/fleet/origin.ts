/** A disk as an existing VM has it. */
export interface ExistingDisk {
  /** As vCenter shows it, such as `Hard disk 2`. */
  readonly label: string;
  /**
   * Its controller, bus and unit: `scsi:0:1` for what vCenter shows as SCSI(0:1).
   * @default - the SCSI unit that follows from its position
   */
  readonly address?: string;
}

/** Where a VM came from, if this library did not build it. */
export interface Origin {
  /** `adopted` from vCenter, or taken over from the state of a `for_each` loop. */
  readonly kind: "adopted" | "from-loop";
  /** By slot. A slot that is not listed is named as a new VM's would be. */
  readonly disks: readonly ExistingDisk[];
}
