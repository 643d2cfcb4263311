export type {
  InstallerRecipe,
  PartitionSize,
  UfsLayout,
  UfsPartition,
  ZfsLayout,
} from "../../../templates/media/installer-recipe";
export type { FrozenRepository, ReleaseRecipe } from "../../../templates/media/release-recipe";
export type { RescueRecipe } from "../../../templates/media/rescue";
export { buildInstallerIso, type InstallerIso, type InstallerIsoOptions, renderInstallerConfig } from "./installer-iso";
export type { InstallerSource, IsoSource } from "./iso-source";
export { type ReleaseKitOptions, writeReleaseKit } from "./release-kit";
export { buildRescueIso, type RescueConfigOptions, type RescueIsoOptions, writeRescueConfig } from "./rescue-media";
export type { RescueMedia } from "./rescue-password";
