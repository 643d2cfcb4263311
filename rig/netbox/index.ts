export type { NetboxApi } from "./api";
export { startNetbox, type Netbox } from "./server";
export { fillWithFleet } from "./fleet";
