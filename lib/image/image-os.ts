export const IMAGE_SYSTEMS = ["freebsd", "debian", "ubuntu", "rocky"] as const;
/** The systems that `image build` can make a template of. */
export type ImageOs = "freebsd" | "debian" | "ubuntu" | "rocky";
