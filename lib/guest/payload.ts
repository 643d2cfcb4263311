/** One part of cloud-init's multipart user data. */
export interface GuestPart {
  /** The MIME type by which cloud-init handles it, such as `text/cloud-config`. */
  readonly contentType: string;
  /** cloud-init runs script parts in the order of these names. */
  readonly filename: string;
  /** Printable ASCII and newlines only: OpenTofu normalizes Unicode, and cloud-init misreads 8-bit parts. */
  readonly content: string;
}

/** All that a guest is given through guestinfo. */
export interface GuestPayload {
  /** JSON, in printable ASCII. */
  readonly metadata: string;
  /** The user data, before it is joined and encoded. */
  readonly parts: readonly GuestPart[];
}
