export const EXAMPLE_KEY_COMMENT = "replace-with-your-key";

/** The user of a new project, until its owner puts in a key of their own. */
export const EXAMPLE_USER = {
  name: "admin",
  sshKeys: [`ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIKLaRMC+PFHxXS/s+weLxsUXhv9d2fL0weRFQI7wXBlv ${EXAMPLE_KEY_COMMENT}`],
} as const;
