export { buildImage, type BuiltImage } from "./build";
export type { BuildImageOptions } from "./build-options";
export type { ImageSignature } from "./download/signature";
export type { DownloadOptions, ImageFile } from "./download/verified-file";
export * from "./media";
export type { ImageJobOptions, ImageProgress } from "./progress";
export type { ImageOs } from "./image-os";
export type { ImageRecipe, ImageScript } from "./recipe";
export type { ImageArtifact, ImageHardware, ImageRecord } from "./record";
