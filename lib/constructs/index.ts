export { Cluster, StandaloneHost, type ICompute } from "./cluster";
export { Datastore, DatastoreCluster, type IDatastore, type IDatastoreCluster } from "./datastore";
export { FleetStack, type FleetStackProps } from "./fleet-stack";
export { Fleet } from "./fleet/fleet";
export type {
  AdoptOptions,
  ExistingObjects,
  FleetProps,
  FromLoop,
  ReleasedDisk,
  RescueIso,
  TemplateSource,
  VmSettings,
} from "./fleet/fleet-props";
export { ImageTemplate, type ImageTemplateProps } from "./image-template";
export type { LookupProps } from "./lookup";
export { Network, type INetwork, type NetworkProps } from "./network";
export type { PartitionKey } from "../fleet/partitions/partition-key";
export { PartitionedFleet, type PartitionedFleetProps } from "./partitioned-fleet";
export { ResourcePool, type ResourcePoolProps } from "./resource-pool";
export { snapshotOf } from "./snapshot";
export { Switch, type ISwitch } from "./switch";
export { Template, type ITemplate, type TemplateAttributes, type TemplateName, type TemplateProps } from "./template";
export type { ExistingDisk } from "../fleet/origin";
export { Vm } from "./vm/vm";
export type { ReleasedSlot, UserDataMode, VmDisk, VmInterface, VmIso, VmOptions, VmProps } from "./vm/vm-props";
