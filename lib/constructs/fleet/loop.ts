import type { FromLoop } from "../../fleet/settings";
import type { BlockJson } from "../synthesis";
import type { Naming } from "./naming";

const LOOP = "vm";

/**
 * Moves VMs out of a `for_each` loop's state. A move whose source is not in the state does nothing. Each goes by way of
 * `[0]`, where a VM is while it is held: OpenTofu does not bring back by itself one that a `moved` block names.
 */
export function loopBlocks({ resource = LOOP }: FromLoop, ids: readonly number[], naming: Naming): BlockJson {
  const moved = ids.flatMap((id) => [
    { from: `vsphere_virtual_machine.${resource}["${id}"]`, to: `${naming.vmAddress(id)}[0]` },
    { from: `${naming.vmAddress(id)}[0]`, to: naming.vmAddress(id) },
  ]);
  return {
    ...(moved.length > 0 && { moved }),
    resource: {
      vsphere_virtual_machine: {
        // The guard is not in that state yet. So the loop stays, empty, and stops a plan that leaves a VM behind in it.
        [resource]: { for_each: {}, name: "unused", resource_pool_id: "unused", lifecycle: { prevent_destroy: true } },
      },
    },
  };
}
