import type { Finding } from "./review-types";

/** One thing that an in-place update does. */
export interface Change extends Finding {
  /** The provider reconfigures the VM for it, and ends every reconfiguration by powering the VM on. */
  readonly reconfigures: boolean;
}

/** What a change to one device needs to know about its VM. */
export interface VmContext {
  /** The names of vSphere objects, by id. */
  readonly names: ReadonlyMap<string, string>;
  readonly toolsRunning: boolean;
  /** Absent where the plan cannot tell. */
  readonly hasTpm?: boolean;
}

export function reconfiguration(effect: Finding["effect"], message: string): Change {
  return { effect, message, reconfigures: true };
}

export function withoutReconfiguration(effect: Finding["effect"], message: string): Change {
  return { effect, message, reconfigures: false };
}
