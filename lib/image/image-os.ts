export const IMAGE_SYSTEMS = ["freebsd", "debian", "ubuntu", "rocky"] as const;
export type ImageOs = "freebsd" | "debian" | "ubuntu" | "rocky";
