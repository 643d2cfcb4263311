export const ExitCode = {
  ok: 0,
  /** The input has problems, or the work failed. */
  failed: 1,
  /** The command line itself is wrong. */
  usage: 2,
  /** `review --fail-on` found what it was told to fail on. */
  gate: 3,
  interrupted: 130,
} as const;
