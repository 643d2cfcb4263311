export type { CloudConfig, Guest, GuestSetup } from "../../templates/guest";
export type { Host, HostDisk, HostInterface, HostVlan, InterfaceAddressing, Route } from "../../templates/host";
export type {
  GuestDisk,
  GuestFile,
  GuestScript,
  GuestSettings,
  GuestUser,
  SiteRoute,
  SshdSettings,
} from "../../templates/settings";
export { sh, Shell, type ShellValue } from "../../templates/shell";
export { GuestOs } from "./guest-os";
export type { GuestPart, GuestPayload } from "./payload";
export type { GuestDefaults } from "./settings/defaults";
export type { WindowsDomain, WindowsSettings } from "./windows/settings";
