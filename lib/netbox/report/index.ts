export { reportToNetbox } from "./report";
export type { Report, ReportEdit, ReportedVm, ReportOptions } from "./types";
