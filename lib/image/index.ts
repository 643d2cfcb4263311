export type { ImageSignature } from "./download/signature";
export type { DownloadOptions, ImageFile } from "./download/verified-file";
export type { ImageJobOptions, ImageProgress } from "./progress";
