export * from "./constructs";
export * from "./guest";
export * from "./image";
export * from "./inventory";
export * from "./netbox";
export * from "./plan";
export * from "./report";
export { UserError } from "./user-error";
