import type { PullOptions } from "./options";
import type { Snapshot } from "./snapshot";

export type { PullOptions };

/** Reads the selected VMs, and all that belongs to them, from a live NetBox. */
export function pullSnapshot(options: PullOptions = {}): Promise<Snapshot> {
  return Promise.reject(new Error(`Pulling from ${options.url} is not written yet.`));
}
