/** One thing that keeps a guest from being set up. */
export interface GuestProblem {
  /** The layer of settings or the interface at fault. */
  readonly where?: string;
  /** The field, what is wrong with it, and the remedy. */
  readonly message: string;
}
