export type { Fields } from "../input/values";
export type { Conventions } from "./conventions/conventions";
export { defaultConventions } from "./conventions/defaults";
export { contextValue, customField } from "./conventions/settings";
export { fetchInventory, type FetchInventoryOptions } from "./fetch";
export type { InvalidVmPolicy, Inventory, SkippedVm } from "./inventory";
export { loadInventory, parseInventory } from "./load";
export { deriveMac } from "./mac";
export type { InventoryOptions, Units } from "./options";
export { InventoryError } from "./inventory-error";
export { type Problem, type VmReference } from "./problem";
export type {
  AddressRecord,
  ClusterRecord,
  DiskRecord,
  InterfaceRecord,
  NetboxRecord,
  PrefixRecord,
  VlanRecord,
  VmRecord,
} from "./records";
export type { Selection, Selector, VmPredicate } from "./selection";
export type {
  DiskSpec,
  Hardware,
  InterfaceSpec,
  NamedObject,
  Placement,
  RunningVm,
  Treatment,
  VmSpec,
  VmSummary,
} from "./vm-spec";
