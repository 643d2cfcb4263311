export * from "./constructs";
export * from "./fleet";
export * from "./guest";
export * from "./image";
export * from "./inventory";
export * from "./netbox";
export * from "./netbox/report";
export * from "./review";
export { UserError } from "./user-error";
