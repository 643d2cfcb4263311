/** Hears what a long job is doing. */
export interface ImageProgress {
  /** A new step has begun. */
  step(description: string): void;
  /**
   * How far a download has come, in bytes.
   * @default - not reported
   */
  transferred?(done: number, total: number | undefined): void;
  /**
   * The guest's console and the output of its scripts.
   * @default - not reported
   */
  guestOutput?(text: string): void;
}

/** How to watch and stop a long job, such as a download or a build. */
export interface ImageJobOptions {
  /**
   * Stops the job, which then rejects, leaving no process running and no half-written result.
   * @default - the job runs to its end
   */
  readonly signal?: AbortSignal;
  /**
   * Is told of each step as the job goes.
   * @default - silence
   */
  readonly progress?: ImageProgress;
}
