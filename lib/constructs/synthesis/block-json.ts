/** Top-level blocks in OpenTofu's JSON syntax. */
export type BlockJson = Record<string, unknown>;
