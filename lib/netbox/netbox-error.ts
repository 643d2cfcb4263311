import { UserError } from "../user-error";

/** NetBox could not be reached, or did not give what was asked for. The message never holds the token. */
export class NetboxError extends UserError {
  /** Always `NetboxError`, for logs. */
  override readonly name: string = "NetboxError";

  constructor(
    message: string,
    /** The HTTP status, where there was an answer. */
    readonly status?: number,
  ) {
    super(message);
  }
}
