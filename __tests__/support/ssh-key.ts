/** A valid public key whose private half was discarded. */
export const SSH_KEY =
  "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIIichaAZIra4EpB8V6NkRuxGi51qMCWo4hyQNqhmUQBI admin@example.org";
