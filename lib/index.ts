export * from "./constructs";
export * from "./guest";
export * from "./image";
export * from "./inventory";
export * from "./netbox";
export * from "./review";
export * from "./netbox/report";
export { UserError } from "./user-error";
