/** A failure that the user can mend. Its message says how, so the command line prints no stack trace for it. */
export class UserError extends Error {
  /** The name of its class, for logs. */
  override readonly name: string = "UserError";
}

/** @internal The key of the symbol by which another copy of this library knows a `UserError`. */
export const USER_ERROR_MARK = "cdktf-netbox-vsphere.UserError";

Object.defineProperty(UserError.prototype, Symbol.for(USER_ERROR_MARK), { value: true });
