import { UserError } from "../../user-error";

/** vCenter could not be reached, or did not give what was asked for. The message never holds the password. */
export class VcenterError extends UserError {
  override readonly name: string = "VcenterError";
}

export const READ_ONLY_REMEDY = 'In vCenter, give it the role "Read-only" at the top, propagated to children.';
