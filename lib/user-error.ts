/** A failure that the user can mend. Its message says how, so the command line prints no stack trace for it. */
export class UserError extends Error {
  override readonly name: string = "UserError";
}
