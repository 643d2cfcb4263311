export const ExitCode = {
  ok: 0,
  /** The input has problems, or the work failed. */
  failed: 1,
  /** The command line itself is wrong. */
  usage: 2,
  /** A review has an effect that `--fail-on` names, or that `apply` was not allowed. */
  gate: 3,
  interrupted: 130,
} as const;
