export type { ExistingDisk } from "./origin";
export type { PartitionKey } from "./partitions/partition-key";
export type { AdoptOptions, FromLoop, ReleasedDisk, RescueIso, VmSettings } from "./settings";
export type { VmOptions } from "./vm-options";
