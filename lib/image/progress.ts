/** Hears what a long job is doing. */
export interface ImageProgress {
  /** A new step has begun. */
  step(description: string): void;
  /** How far a download has come, in bytes. */
  transferred?(done: number, total: number | undefined): void;
  /** The guest's console and the output of its scripts. */
  guestOutput?(text: string): void;
}

export interface ImageJobOptions {
  /**
   * Stops the job, which then rejects, leaving no process running and no half-written result.
   * @default - the job runs to its end
   */
  readonly signal?: AbortSignal;
  /** @default - silence */
  readonly progress?: ImageProgress;
}
