export { NetboxError } from "./netbox-error";
export type { Filters, FilterValue, NetboxConnection, PullOptions, PullProgress } from "./options";
export { pullSnapshot } from "./pull";
export type { NetboxObject, Snapshot } from "./snapshot";
